! The river leaks into an aquifer under each cell during a flood, and is fed by it afterwards.
! Run: aquifer river.toml
program aquifer
  use, intrinsic :: iso_fortran_env, only: error_unit
  use cche2d
  implicit none

  real(c_double), parameter :: leakance = 5e-5_c_double ! of the river's bed (1/s)
  real(c_double), parameter :: yield = 0.2_c_double     ! water per metre of head
  real(c_double), parameter :: first_head = 0.8_c_double, interval = 60
  real(c_double), allocatable, dimension(:, :) :: area, surface, head, seepage
  real(c_double) :: asked, highest
  type(cche2d_budget) :: before, after
  type(c_ptr) :: river, mesh
  integer(c_int64_t) :: rows, columns
  integer(c_size_t) :: cells
  character(4096) :: path
  integer :: exchange

  call get_command_argument(1, path)
  call check(cche2d_init(trim(path) // c_null_char, river))
  call check(cche2d_get_shape(river, rows, columns))
  allocate (area(columns - 1, rows - 1))
  allocate (surface, head, seepage, mold=area)
  cells = size(area, kind=c_size_t)
  call check(cche2d_get_mesh(river, mesh))
  call check(cche2d_mesh_get(mesh, "cell_area" // c_null_char, area, cells))
  call check(cche2d_mesh_free(mesh))

  head = first_head
  highest = first_head
  call check(cche2d_get_budget(river, "water" // c_null_char, after))
  do exchange = 1, 240
    before = after
    call check(cche2d_get_field(river, "surface" // c_null_char, CCHE2D_CELLS, surface, cells))
    seepage = leakance * (head - surface)
    call check(cche2d_set_field(river, "source" // c_null_char, CCHE2D_CELLS, seepage, cells))
    call check(cche2d_run_until(river, exchange * interval))
    call check(cche2d_get_budget(river, "water" // c_null_char, after))

    ! A cell that runs dry gives less than was asked. The budget has what really moved.
    asked = interval * sum(seepage * area)
    head = head - (interval * seepage + (after%sources - before%sources - asked) / sum(area)) / yield
    highest = max(highest, maxval(head))
  end do

  print "(a, f6.3, a)", "Rise ", highest - first_head, " m"
  print "(a, es9.1e3, a)", "Imbalance ", (after%stored - after%initial + after%outflow - after%inflow &
    + yield * sum((head - first_head) * area)) / after%inflow, " of the inflow"
  call check(cche2d_free(river))

contains

  subroutine check(status)
    integer(c_int), intent(in) :: status

    if (status == CCHE2D_OK) return
    write (error_unit, "(a)") cche2d_text(cche2d_last_error())
    error stop
  end subroutine

end program
