! Writes a matrix in LAPACK's band storage. `rows` holds the rows of the left end, the interior
! row, and those of the right end.
pure subroutine knotary__bands(left, right, reach, rows, n, bands)
    integer, intent(in) :: left, right, reach, n
    real(real64), intent(in) :: rows(-reach:reach, left + 1 + right)
    real(real64), intent(out) :: bands(-reach:reach, n)
    integer :: i, j
    bands = 0
    do i = 1, n
        do j = max(1, i - reach), min(n, i + reach)
            bands(i - j, j) = rows(j - i, min(i, left + 1) + max(0, i + right - n))
        end do
    end do
end subroutine knotary__bands
