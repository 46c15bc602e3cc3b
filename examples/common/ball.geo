// The source of ball.msh:  gmsh -3 ball.geo
SetFactory("OpenCASCADE");
Sphere(1) = {0, 0, 0, 1};
Physical Volume("air") = {1};
MeshSize{:} = 0.7;
Mesh.MeshSizeMax = 0.7;
Mesh.ElementOrder = 3;
Mesh.MshFileVersion = 2.2;
