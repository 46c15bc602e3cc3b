// A hall of 20 x 14 x 8 wavelengths, with two round pillars that are each a wavelength across.
SetFactory("OpenCASCADE");
Box(1) = {0, 0, 0, 20, 14, 8};
Cylinder(2) = {7.3, 5.2, 0, 0, 0, 8, 0.5};
Cylinder(3) = {13.4, 8.7, 0, 0, 0, 8, 0.5};
BooleanDifference(4) = {Volume{1}; Delete;}{Volume{2, 3}; Delete;};
MeshSize{:} = 0.65;
Mesh.MeshSizeMax = 0.65;
Mesh.MeshSizeFromCurvature = 8;
Mesh.ElementOrder = 3;
