! Replaces the right side `x` by the solution. `rows` holds the matrix: the rows of the left end,
! the interior row, and those of the right end.
pure subroutine knotary__solve(left, right, reach, rows, is_periodic, x, code)
    integer, intent(in) :: left, right, reach
    real(real64), intent(in) :: rows(-reach:reach, left + 1 + right)
    logical, intent(in) :: is_periodic
    real(real64), intent(inout) :: x(:)
    integer, intent(out) :: code
    real(real64), allocatable :: work(:, :), sides(:)
    real(real64) :: scales(left + 1 + right)
    integer :: n, half, i, j, k, own
    n = size(x)
    half = merge(2 * reach, reach, is_periodic)
    allocate(work(0:2 * half, n), sides(n))
    work = 0
    scales = 1 / max(maxval(abs(rows), 1), tiny(x))
    do i = 1, n
        own = min(i, left + 1) + max(0, i + right - n)
        sides(place(i)) = x(i) * scales(own)
        do k = -reach, reach
            j = i + k
            if (j < 1 .or. j > n) then
                if (.not. is_periodic) cycle
                j = modulo(j - 1, n) + 1
            end if
            j = place(j) - max(1, place(i) - half)
            work(j, place(i)) = work(j, place(i)) + rows(k, own) * scales(own)
        end do
    end do
    call knotary__eliminate(half, n, work, sides, code)
    do i = 1, n
        x(i) = sides(place(i))
    end do
contains
    ! In the order 1, n, 2, n - 1, ... a periodic matrix is banded too, and twice as wide.
    pure integer function place(node)
        integer, intent(in) :: node
        place = merge(min(2 * node - 1, 2 * (n - node + 1)), node, is_periodic)
    end function place
end subroutine knotary__solve

! Gaussian elimination with partial pivoting. Each row starts at its first column within the band,
! and moves left as it is eliminated, so that it starts at the column of the pivot.
pure subroutine knotary__eliminate(half, n, rows, x, code)
    integer, intent(in) :: half, n
    real(real64), intent(inout) :: rows(0:2 * half, n), x(n)
    integer, intent(out) :: code
    real(real64) :: held(0:2 * half), factor, growth
    integer :: i, j, k, best
    code = 2
    do k = 1, n
        best = k
        do i = k + 1, min(n, k + half)
            if (abs(rows(0, i)) > abs(rows(0, best))) best = i
        end do
        if (best /= k) then
            held = rows(:, k)
            rows(:, k) = rows(:, best)
            rows(:, best) = held
            x([k, best]) = x([best, k])
        end if
        if (.not. abs(rows(0, k)) >= tiny(x)) return
        rows(0, k) = 1 / rows(0, k)
        do i = k + 1, min(n, k + half)
            ! Fill that has decayed is dropped before it turns into slow subnormal numbers.
            factor = rows(0, i) * rows(0, k)
            if (abs(factor) < epsilon(x)**2) factor = 0
            do j = 1, 2 * half
                rows(j - 1, i) = rows(j, i) - factor * rows(j, k)
            end do
            rows(2 * half, i) = 0
            x(i) = x(i) - factor * x(k)
        end do
    end do
    ! Rounding hides a zero pivot. So a second right side of 1 or -1, whichever grows, measures
    ! the inverse.
    do k = n, 1, -1
        growth = 0
        do j = min(2 * half, n - k), 1, -1
            x(k) = x(k) - rows(j, k) * x(k + j)
            growth = growth - rows(j, k) * rows(0, k + j)
        end do
        x(k) = x(k) * rows(0, k)
        rows(0, k) = rows(0, k) * (growth + sign(1.0_real64, growth))
        if (.not. (16 * epsilon(x) * rows(0, k))**2 * n < 1) return
    end do
    code = 0
end subroutine knotary__eliminate
