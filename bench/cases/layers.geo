// One period of the dipping layers of standing_waves.py. It is sheared along them, so that faces follow the interfaces.
DefineConstant[size = 0.5, hexahedra = 1];
Point(1) = {0, 0, 0};
edge[] = Extrude{0, 1, 0}{Point{1};};
foot[] = Extrude{2.5, 0, 1}{Curve{edge[1]};};
fast[] = Extrude{0, 0, 0.5}{Surface{foot[1]};};
slow[] = Extrude{0, 0, 0.5}{Surface{fast[0]};};
Physical Volume("fast") = {fast[1]};
Physical Volume("slow") = {slow[1]};

If(hexahedra)
  // Curves along y, along the dip, and upright
  counts[] = {Round(1 / size), Round(2.5 / size), Round(0.5 / size)};
  curves[] = Curve{:};
  For i In {0 : #curves[] - 1}
    box[] = BoundingBox Curve{curves[i]};
    kind = box[4] - box[1] > 0.5 ? 0 : box[3] - box[0] > 0.5 ? 1 : 2;
    // The interface's cells are graded a little, so that no hexahedron is a parallelepiped, as in a real model.
    Transfinite Curve{curves[i]} = counts[kind] + 1 Using Bump (kind == 1 && Fabs(box[2] - 0.5) < 0.1 ? 0.97 : 1);
  EndFor
  Transfinite Surface{:};
  Recombine Surface{:};
  Transfinite Volume{:};
EndIf

Periodic Surface{slow[0]} = {foot[1]} Translate{0, 0, 1};
Periodic Surface{fast[4], slow[4]} = {fast[2], slow[2]} Translate{2.5, 0, 1};
Periodic Surface{fast[3], slow[3]} = {fast[5], slow[5]} Translate{0, 1, 0};
Mesh.MeshSizeMin = size;
Mesh.MeshSizeMax = size;
Mesh.MeshSizeFromPoints = 0;
Mesh.OptimizeThreshold = 0.5;
Mesh.ElementOrder = 1;
