// A concave transducer in a water tank, in two dimensions. Lengths are in metres.
mm = 0.001;
h = 0.6 * mm;
Point(1) = {15 * mm, 0, 0, h}; // the centre of curvature
Point(2) = {3 * mm, -9 * mm, 0, h};
Point(3) = {28 * mm, -9 * mm, 0, h};
Point(4) = {28 * mm, 9 * mm, 0, h};
Point(5) = {3 * mm, 9 * mm, 0, h};
Line(1) = {2, 3};
Line(2) = {3, 4};
Line(3) = {4, 5};
Circle(4) = {5, 1, 2};
Curve Loop(1) = {1, 2, 3, 4};
Plane Surface(1) = {1};

Physical Surface("water") = {1};
Physical Curve("face") = {4};
Physical Curve("tank") = {1, 2, 3};
Mesh.ElementOrder = 4;
