// A thin ring, in which Gmsh's curving tangles some elements. Its optimiser mends them differently each time.
SetFactory("OpenCASCADE");
Disk(1) = {0, 0, 0, 1};
Disk(2) = {0, 0, 0, 0.95};
BooleanDifference(3) = {Surface{1}; Delete;}{Surface{2}; Delete;};
Physical Surface("air") = {3};
Physical Curve("rims") = Curve{:};
Mesh.MeshSizeMax = 0.6;
Mesh.MeshSizeMin = 0.4;
