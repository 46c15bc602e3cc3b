// The unit square: quadrilaterals up to x = 1/2, and triangles beyond.
SetFactory("OpenCASCADE");
Rectangle(1) = {0, 0, 0, 0.5, 1}; Rectangle(2) = {0.5, 0, 0, 0.5, 1}; Coherence;
Transfinite Curve{:} = 3; Transfinite Surface{1}; Recombine Surface{1}; Mesh.ElementOrder = 1;
