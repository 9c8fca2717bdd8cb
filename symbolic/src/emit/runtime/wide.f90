  ! Arithmetic with 104 bits and no overflow, from plain IEEE operations (Dekker, 1971).
  ! `kept` saves the rounding errors that it lives on, even where parentheses are ignored.
  use, intrinsic :: iso_fortran_env, only: int64, real64
  implicit none
  private
  public :: wide_number, wide, compose, narrow, tangent, exponential
  public :: operator(+), operator(-), operator(*), operator(/)

  ! The number (high + low) base**level.
  type :: wide_number
    real(real64) :: high, low
    integer(int64) :: level
  end type wide_number

  real(real64), parameter :: base = 2.0_real64**200
  ! The largest argument of a tangent or an exponential.
  real(real64), parameter :: reach = 1.0e12_real64

  interface operator(+)
    module procedure add
  end interface
  interface operator(-)
    module procedure subtract
  end interface
  interface operator(*)
    module procedure multiply
  end interface
  interface operator(/)
    module procedure divide
  end interface

contains

  pure type(wide_number) function exact_sum(a, b) result(c)
    real(real64), intent(in) :: a, b
    real(real64) :: total, part
    total = kept(kept(a) + kept(b))
    part = kept(total - a)
    c = wide_number(total, kept(kept(a - kept(total - part)) + kept(b - part)), 0_int64)
  end function exact_sum

  ! Two halves whose products are exact.
  pure type(wide_number) function halves(a) result(c)
    real(real64), intent(in) :: a
    real(real64) :: stretched, upper
    stretched = kept(kept(134217728.0_real64 * a) + a)
    upper = kept(stretched - kept(stretched - a))
    c = wide_number(upper, kept(a - upper), 0_int64)
  end function halves

  pure type(wide_number) function compose(high, low, level) result(c)
    real(real64), intent(in) :: high, low
    integer(int64), intent(in) :: level
    c = exact_sum(high, low)
    c%level = level
    do while (abs(c%high) > base .and. abs(c%high) <= huge(base))
      c = wide_number(c%high / base, c%low / base, c%level + 1)
    end do
    do while (abs(c%high) < 1 / base .and. abs(c%high) > 0)
      c = wide_number(c%high * base, c%low * base, c%level - 1)
    end do
  end function compose

  pure type(wide_number) function wide(number)
    real(real64), intent(in) :: number
    wide = compose(number, 0.0_real64, 0_int64)
  end function wide

  pure real(real64) function narrow(a)
    type(wide_number), intent(in) :: a
    narrow = scale(a%high, 200 * int(max(-7_int64, min(a%level, 7_int64))))
  end function narrow

  pure type(wide_number) function add(first, second) result(c)
    type(wide_number), intent(in) :: first, second
    type(wide_number) :: a, b, low
    logical :: swap
    integer :: shift
    swap = abs(first%high) <= 0 .or. (abs(second%high) > 0 .and. second%level > first%level)
    a = merge(second, first, swap)
    b = merge(first, second, swap)
    shift = -200 * int(max(0_int64, min(a%level - b%level, 4_int64)))
    c = exact_sum(a%high, scale(b%high, shift))
    low = exact_sum(a%low, scale(b%low, shift))
    c = exact_sum(c%high, (c%low + low%high))
    c = compose(c%high, (c%low + low%low), a%level)
  end function add

  pure type(wide_number) function subtract(a, b) result(c)
    type(wide_number), intent(in) :: a, b
    c = a + wide_number(-b%high, -b%low, b%level)
  end function subtract

  pure type(wide_number) function multiply(a, b) result(c)
    type(wide_number), intent(in) :: a, b
    type(wide_number) :: p, q
    p = halves(a%high)
    q = halves(b%high)
    c = exact_sum(p%high * q%high, (p%high * q%low + p%low * q%high))
    c = compose(c%high, kept(c%low + p%low * q%low) + kept(a%high * b%low + a%low * b%high), a%level + b%level)
  end function multiply

  pure type(wide_number) function divide(a, b) result(c)
    type(wide_number), intent(in) :: a, b
    type(wide_number) :: rest
    c = compose((a%high / b%high), 0.0_real64, a%level - b%level)
    rest = a - b * c
    c = c + compose((rest%high / b%high), 0.0_real64, rest%level - b%level)
  end function divide

  ! Lambert's continued fraction: u / tanh(u) for square = u**2, and u / tan(u) for square = -u**2.
  pure type(wide_number) function lambert(square) result(tail)
    type(wide_number), intent(in) :: square
    integer :: odd
    tail = wide(29.0_real64)
    do odd = 27, 1, -2
      tail = wide(real(odd, real64)) + square / tail
    end do
  end function lambert

  pure type(wide_number) function tangent(angle) result(c)
    type(wide_number), intent(in) :: angle
    real(real64), parameter :: right_angle(3) = &
      [1.5707963267948966_real64, 6.123233995736766e-17_real64, -1.4973849048591698e-33_real64]
    type(wide_number) :: rest, ratio
    real(real64) :: quarters
    integer :: part
    quarters = anint(narrow(angle) / right_angle(1))
    rest = angle
    do part = 1, 3
      rest = rest - wide(quarters) * wide(right_angle(part))
    end do
    ratio = lambert(wide(0.0_real64) - rest * rest)
    if (abs(narrow(angle)) > reach) then
      c = wide(no_value())
    else if (modulo(quarters, 2.0_real64) < 0.5_real64) then
      c = rest / ratio
    else
      c = wide(0.0_real64) - ratio / rest
    end if
  end function tangent

  pure type(wide_number) function exponential(power) result(c)
    type(wide_number), intent(in) :: power
    type(wide_number) :: half, ratio
    integer :: squarings, step
    if (abs(narrow(power)) > reach) then
      c = wide(no_value())
      return
    end if
    half = power * wide(0.5_real64)
    squarings = 0
    do while (abs(narrow(half)) > 0.5_real64)
      half = half * wide(0.5_real64)
      squarings = squarings + 1
    end do
    ratio = lambert(half * half)
    c = (ratio + half) / (ratio - half)
    do step = 1, squarings
      c = c * c
    end do
  end function exponential
