! Generated kernels through iso_c_binding: a standing wave in a cube of six planar tetrahedra.
program example
  use, intrinsic :: iso_c_binding
  implicit none
  include 'sizes.inc'

  interface
    integer(c_size_t) function wave_length(count, size) bind(c)
      import
      integer(c_int), value :: count, size
    end function
    integer(c_int) function wave_connect(count, vertices, neighbors) bind(c)
      import
      integer(c_int), value :: count
      integer(c_int) :: vertices(*), neighbors(*)
    end function
    integer(c_int) function wave_planar_geometry(element, vertices, metric, normals, jacobian) bind(c)
      import
      integer(c_int), value :: element
      real(c_double) :: vertices(*), metric(*), normals(*), jacobian(*)
    end function
    subroutine wave_constant_weights(element, jacobian, rho, c, weights) bind(c)
      import
      integer(c_int), value :: element
      real(c_double), value :: jacobian, rho, c
      real(c_double) :: weights(*)
    end subroutine
    subroutine wave_face_coefficients(element, face, own, other, tau, coefficients) bind(c)
      import
      integer(c_int), value :: element, face
      real(c_double), value :: own, other, tau
      real(c_double) :: coefficients(*)
    end subroutine
    subroutine wave_from_nodal(element, nodal, fields) bind(c)
      import
      integer(c_int), value :: element
      real(c_double) :: nodal(*), fields(*)
    end subroutine
    subroutine wave_to_nodal(element, fields, nodal) bind(c)
      import
      integer(c_int), value :: element
      real(c_double) :: fields(*), nodal(*)
    end subroutine
    integer(c_int) function wave_trace_planar(count, first, normals, fields, new_traces) bind(c)
      import
      integer(c_int), value :: count, first
      real(c_double) :: normals(*), fields(*), new_traces(*)
    end function
    integer(c_int) function wave_stage_planar(count, first, rk_a, rk_b, dt, metric, normals, coefficients, &
                                              neighbors, weights, traces, residual, fields, new_traces) bind(c)
      import
      integer(c_int), value :: count, first
      real(c_double), value :: rk_a, rk_b, dt
      integer(c_int) :: neighbors(*)
      real(c_double) :: metric(*), normals(*), coefficients(*), weights(*), traces(*), residual(*), fields(*), &
                        new_traces(*)
    end function
    type(c_ptr) function wave_table(name) bind(c)
      import
      character(kind=c_char) :: name(*)
    end function
  end interface

  integer, parameter :: count = 6, steps = 100
  real(c_double), parameter :: pi = acos(-1d0), dt = 0.002d0
  real(c_double), parameter :: rk_a(5) = [0d0, -0.417890474499852d0, -1.192151694642677d0, -1.697784692471528d0, &
                                          -1.514183444257156d0]
  real(c_double), parameter :: rk_b(5) = [0.149659021999229d0, 0.379210312999627d0, 0.822955029386982d0, &
                                          0.699450455949122d0, 0.153057247968152d0]
  ! The bits of a vertex's number are its coordinates. The kernels count from 0.
  integer(c_int) :: vertices(4, 0:count - 1) = reshape([0, 1, 3, 7, 0, 1, 5, 7, 0, 2, 3, 7, 0, 2, 6, 7, &
                                                        0, 4, 5, 7, 0, 4, 6, 7], [4, count])
  integer(c_int) :: neighbors(0:3, 0:count - 1)
  real(c_double), allocatable :: metric(:), normals(:), coefficients(:), weights(:), fields(:), residual(:), traces(:, :)
  real(c_double), pointer :: nodes(:, :)
  real(c_double) :: corners(3, 4), jacobian(nq), nodal(np, 4), shape(np, 0:count - 1), x(3), squared
  integer :: e, i, d

  call c_f_pointer(wave_table('nodes'//c_null_char), nodes, [3, np])
  allocate (metric(wave_length(count, planar_metric_size)), normals(wave_length(count, planar_normals_size)), &
            coefficients(wave_length(count, coefficients_size)), weights(wave_length(count, constant_weights_size)), &
            fields(wave_length(count, fields_size)), residual(wave_length(count, fields_size)), &
            traces(count*traces_size, 0:1), source=0d0)
  if (wave_connect(count, vertices, neighbors) /= 0) error stop 'bad mesh'
  do e = 0, count - 1
    corners = reshape([((ibits(vertices(i, e), d, 1), d=0, 2), i=1, 4)], [3, 4])
    if (wave_planar_geometry(e, corners, metric, normals, jacobian) /= 0) error stop 'flat element'
    call wave_constant_weights(e, jacobian(1), 1d0, 1d0, weights)
    do i = 0, 3
      call wave_face_coefficients(e, i, 1d0, merge(0d0, 1d0, neighbors(i, e) < 0), 1d0, coefficients)
    end do
    do i = 1, np
      x = corners(:, 1) + matmul(corners(:, 2:4) - spread(corners(:, 1), 2, 3), (1 + nodes(:, i))/2)
      shape(i, e) = product(sin(pi*x))
    end do
    nodal = 0
    nodal(:, 1) = shape(:, e)
    call wave_from_nodal(e, nodal, fields)
  end do

  if (wave_trace_planar(count, 0, normals, fields, traces(:, 0)) /= 0) error stop 'bad count'
  do i = 0, 5*steps - 1
    if (wave_stage_planar(count, 0, rk_a(mod(i, 5) + 1), rk_b(mod(i, 5) + 1), dt, metric, normals, coefficients, &
                          neighbors, weights, traces(:, mod(i, 2)), residual, fields, traces(:, 1 - mod(i, 2))) /= 0) &
      error stop 'bad count'
  end do

  squared = 0
  do e = 0, count - 1
    call wave_to_nodal(e, fields, nodal)
    squared = squared + sum((nodal(:, 1) - shape(:, e)*cos(pi*sqrt(3d0)*steps*dt))**2)/(count*np)
  end do
  print '(a, es8.2)', 'root-mean-square error in p: ', sqrt(squared)
  if (.not. sqrt(squared) < 3d-3) error stop 'the error is too large'
end program
