! From a curved Gmsh mesh to a checked answer, through the set's own module.
program example
  use ball
  use wave
  implicit none
  real(c_double), parameter :: pi = acos(-1d0), end_time = 0.75d0
  real(c_double), allocatable, target :: coordinates(:, :), x(:, :, :), nodal(:, :, :), mode(:, :)
  real(c_double), target :: material(2, 1) = 1 ! c and rho
  integer(c_int), allocatable, target :: elements(:, :)
  character(200) :: why
  type(c_ptr) :: domain
  integer :: steps, step

  call read_ball(coordinates, elements)
  domain = wave_domain_create(wave_mesh_of(coordinates, elements, material), c_null_ptr, why, len(why, c_size_t))
  if (.not. c_associated(domain)) error stop why(:index(why, c_null_char) - 1)
  allocate (x(3, wave_np, size(elements, 2)), nodal(wave_np, wave_fields, size(elements, 2)), source=0d0)
  call wave_domain_positions(domain, x)
  mode = sin(pi*(norm2(x, 1) + 1d-30))/(pi*(norm2(x, 1) + 1d-30))
  nodal(:, 1, :) = mode
  if (wave_domain_write(domain, nodal) /= 0) error stop 'cannot write the fields'
  steps = ceiling(end_time/wave_domain_stable_step(domain))
  do step = 1, steps
    if (wave_domain_step(domain, end_time/steps) /= 0) error stop 'a step failed'
  end do
  if (wave_domain_read(domain, nodal) /= 0) error stop 'cannot read the fields'
  call wave_domain_destroy(domain)

  associate (error => norm2(nodal(:, 1, :) - mode*cos(pi*end_time))/sqrt(dble(size(mode))))
    print '(a, es8.2)', 'root-mean-square error in p: ', error
    if (.not. error < 2d-3) error stop 'the error is too large'
  end associate
end program
