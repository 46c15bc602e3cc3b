// The unit cube in tetrahedra of one size. Improving the worst ones lengthens the step.
DefineConstant[size = 0.155];
SetFactory("OpenCASCADE");
Box(1) = {0, 0, 0, 1, 1, 1};
Mesh.MeshSizeMin = size;
Mesh.MeshSizeMax = size;
Mesh.MeshSizeFromPoints = 0;
Mesh.OptimizeThreshold = 0.5;
Mesh.ElementOrder = 1;
