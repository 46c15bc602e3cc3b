! A source and a receiver through the Fortran module of the planar set `k` on triangles. In a rigid
! unit square, a volume that is injected slowly raises the pressure by as much.
module signals
  use, intrinsic :: iso_c_binding
  implicit none
contains
  function injection(user, time) bind(c) result(rate)
    type(c_ptr), value :: user
    real(c_double), value :: time
    real(c_double) :: rate
    rate = merge(0d0, exp(-(time - 5)**2/2)/sqrt(2*acos(-1d0)), c_associated(user))
  end function
end module

program shot
  use k
  use signals
  implicit none
  real(c_double), target :: coordinates(2, 4) = reshape([0, 0, 1, 0, 1, 1, 0, 1], [2, 4]), material(2, 1) = 1
  integer(c_int), target :: elements(3, 2) = reshape([1, 2, 3, 1, 3, 4], [3, 2])
  real(c_double) :: records(k_fields, 1, 3)
  character(200) :: why
  type(k_mesh) :: mesh
  type(c_ptr) :: domain

  mesh = k_mesh_of(coordinates, elements, material)
  mesh%wall = 1
  mesh%stepping = k_fast
  domain = k_domain_create(mesh, c_null_ptr, why, len(why, c_size_t))
  if (k_domain_add_source(domain, [0.3d0, 0.2d0], 0, [3d0], c_funloc(injection), c_null_ptr) /= 0) error stop 1
  if (k_domain_add_receivers(domain, 1, [2d0, 0.7d0]) == 0) error stop 2
  if (index(k_text(k_domain_why(domain)), 'is 1 outside the mesh') == 0) error stop 3
  if (k_domain_add_receivers(domain, 1, [0.4d0, 0.7d0]) /= 0) error stop 4
  if (k_domain_run(domain, 12d0, 6d0, records) /= 0) error stop 5
  if (.not. abs(records(1, 1, 3) - 3) < 0.03d0) error stop 6
  call k_domain_destroy(domain)
end program
