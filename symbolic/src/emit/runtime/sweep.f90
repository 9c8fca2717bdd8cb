! Gives the caller the status, or stops with its meaning if the caller takes none.
subroutine knotary__report(code, status)
    integer, intent(in) :: code
    integer, intent(out), optional :: status
    if (present(status)) then
        status = code
    else if (code == 1) then
        error stop 'the grid has too few nodes'
    else if (code == 2) then
        error stop 'the system is singular'
    else if (code == 3) then
        error stop 'a weight is not finite'
    else if (code == 4) then
        error stop 'the shapes of the arrays do not match'
    end if
end subroutine knotary__report

pure integer function knotary__check(has_room, weights) result(code)
    logical, intent(in) :: has_room
    real(real64), intent(in) :: weights(:)
    code = 0
    if (.not. all(abs(weights) <= huge(weights))) code = 3
    if (.not. has_room) code = 1
end function knotary__check

elemental integer function knotary__wrap(node, n) result(wrapped)
    integer, intent(in) :: node, n
    wrapped = node
    if (node > n) wrapped = modulo(node - 1, n) + 1
end function knotary__wrap
