// The unit disk.
SetFactory("OpenCASCADE");
Disk(1) = {0, 0, 0, 1};
Physical Surface("disk") = {1};
Physical Curve("wall") = {1};
// Below this cap, the size comes from Mesh.MeshSizeMax alone.
MeshSize{:} = 0.8;
