// A round bay with an island, open to the sea in the west. Lengths are in metres.
SetFactory("OpenCASCADE");
Rectangle(1) = {-6000, -3000, 0, 6000, 6000};
Disk(2) = {0, 0, 0, 3000};
Disk(3) = {-500, 600, 0, 500};
BooleanUnion(4) = {Surface{1}; Delete;}{Surface{2}; Delete;};
BooleanDifference(5) = {Surface{4}; Delete;}{Surface{3}; Delete;};

Physical Surface("water") = {5};
Physical Curve("sea") = Curve In BoundingBox{-6001, -3001, -1, -5999, 3001, 1};
MeshSize{:} = 200;
Mesh.ElementOrder = 3;
