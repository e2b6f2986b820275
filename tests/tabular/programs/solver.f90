! Writes the fortran_* files. Run it in tests/tabular/files.
program solver
  implicit none
  double precision :: V(0:11) = [0d0, 1d0, 2d0, 2.962055763191004d0, 3.872125467179757d0, &
    4.7172125971657d0, 5.481071509648128d0, 6.143395150251163d0, 6.678799701004956d0, 7d0, 7d0, 7d0]
  character(12) :: action = 'EEEWWWWWWLLL'
  integer :: i
  namelist /result/ V, action

  open (1, file='fortran_labelled.txt')
  write (1, *) 'Converged after', 40, 'iterations'
  do i = 0, 11
    write (1, *) 'i =', i, 'V =', V(i), 'action = ', action(i + 1:i + 1)
  end do
  write (1, *) 's =', 2, 't =', 9
  open (2, file='fortran_indexed.txt')
  do i = 0, 11
    write (2, *) 'V(', i, ') =', V(i)
  end do
  open (3, file='fortran_array.txt')
  write (3, *) 'rho =', 0.8d0
  write (3, *) 'V =', V
  open (4, file='fortran_format.txt')
  write (4, '(A5, A24, A8)') 'state', 'V', 'action'
  write (4, '(I5, D24.16, A8)') (i, V(i), action(i + 1:i + 1), i=0, 11)
  open (7, file='fortran_words.txt')
  do i = 0, 11
    write (7, *) 'state', i, 'value', V(i)
  end do
  open (8, file='fortran_namelist.txt')
  write (8, nml=result)
end program
