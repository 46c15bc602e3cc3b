// A plain room whose door sits 5 mm behind its wall, which Gmsh fills with slivers.
SetFactory("OpenCASCADE");
depth = 0.005;
Box(1) = {0, 0, 0, 5, 4, 3};
Box(2) = {5, 1, 0, depth, 0.9, 2};
BooleanUnion(3) = {Volume{1}; Delete;}{Volume{2}; Delete;};
Mesh.MeshSizeMax = 0.6;
