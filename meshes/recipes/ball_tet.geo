// The unit ball.
SetFactory("OpenCASCADE");
Sphere(1) = {0, 0, 0, 1};
Physical Volume("ball") = {1};
Physical Surface("wall") = {1};
// Below this cap, the size comes from Mesh.MeshSizeMax alone.
MeshSize{:} = 0.8;
Mesh.OptimizeThreshold = 0.45;
