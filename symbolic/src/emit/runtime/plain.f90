  use, intrinsic :: iso_fortran_env, only: int64, real64
  implicit none
  private
  public :: kept, polynomial, no_value, highest_bits

  ! A variable, so that the compiler cannot know it. No number has higher bits, and only one NaN does.
  integer(int64), protected :: highest_bits = huge(0_int64) - 1

contains

  ! The number itself. Some compilers ignore parentheses, but none can reorder operations across this.
  pure real(real64) function kept(number)
    real(real64), intent(in) :: number
    kept = transfer(min(transfer(number, 0_int64), highest_bits), number)
  end function kept

  ! c(1) + c(2) x + c(3) x**2 + ..., with even and odd powers side by side.
  pure real(real64) function polynomial(x, c)
    real(real64), intent(in) :: x, c(:)
    real(real64) :: square, even, odd
    integer :: place
    square = kept(x * x)
    even = c(size(c) - 1)
    odd = c(size(c))
    do place = size(c) - 3, 3, -2
      even = kept(even * square + c(place))
      odd = kept(odd * square + c(place + 1))
    end do
    polynomial = kept(kept(kept(odd * x + even) * x + c(2)) * x + c(1))
  end function polynomial

  ! A NaN.
  pure real(real64) function no_value()
    no_value = transfer(highest_bits, 0.0_real64)
  end function no_value
