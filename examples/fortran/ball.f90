! Stands in for your own mesh reader. It reads ball.msh, which lies beside the program.
module ball
  implicit none
contains
  subroutine read_ball(coordinates, elements)
    double precision, allocatable, intent(out) :: coordinates(:, :)
    integer, allocatable, intent(out) :: elements(:, :)
    character(4096) :: line
    integer :: unit, count, i, tags(5)
    call get_command_argument(0, line)
    open (newunit=unit, file=line(:index(line, '/', back=.true.))//'ball.msh', status='old')
    do while (.not. allocated(elements))
      read (unit, '(a)') line
      if (line == '$Nodes' .or. line == '$Elements') read (unit, *) count
      if (line == '$Nodes') then
        allocate (coordinates(3, count))
        read (unit, *) (tags(1), coordinates(:, i), i=1, count)
      else if (line == '$Elements') then
        allocate (elements(20, count))
        read (unit, *) (tags, elements(:, i), i=1, count)
      end if
    end do
    close (unit)
  end subroutine
end module
