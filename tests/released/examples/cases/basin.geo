// A bowl of sediment in rock, in map coordinates (metres east, north and up).
SetFactory("OpenCASCADE");
east = 452000;
north = 5411000;
Box(1) = {east - 3000, north - 3000, -3000, 6000, 6000, 3000};
Sphere(2) = {east, north, 1500, 2400};
BooleanIntersection(3) = {Volume{2}; Delete;}{Volume{1};};
BooleanDifference(4) = {Volume{1}; Delete;}{Volume{3};};
BooleanFragments{Volume{3, 4}; Delete;}{}

Physical Volume("sediment") = {3};
Physical Volume("rock") = {4};
Physical Surface("ground") = Surface In BoundingBox{east - 3001, north - 3001, -1, east + 3001, north + 3001, 1};
MeshSize{:} = 800;
MeshSize{PointsOf{Volume{3};}} = 400;
Mesh.ElementOrder = 2;
