// The unit disk. Each triangle becomes three quadrilaterals, so none has two edges on the circle.
SetFactory("OpenCASCADE");
Disk(1) = {0, 0, 0, 1};
Physical Surface("disk") = {1};
Physical Curve("wall") = {1};
MeshSize{:} = 0.4;
Mesh.MeshSizeFactor = 2;
Mesh.SubdivisionAlgorithm = 1;
