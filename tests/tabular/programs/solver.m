% Writes the octave_* files. Run it in tests/tabular/files.
V = [0 1 2 2.962055763191004 3.872125467179757 4.7172125971657 5.481071509648128 ...
     6.143395150251163 6.678799701004956 7 7 7];
state = 0:11; action = 'EEEWWWWWWLLL'; s = 2; t = 9; rho = 0.8; converged = true;
result = struct('V', V', 'policy', {num2cell(action)}, 'iterations', 40);
save_header_format_string('# Created by Octave');
save octave_save.txt state V action s t rho converged
save octave_save_struct.txt result
save -ascii -double octave_ascii.txt V
save -v6 octave_v6.mat state V action s t rho
save -v7 octave_v7.mat result
csvwrite('octave_csvwrite.csv', [state' V']);
function printed(name, text) file = fopen(name, 'w'); fputs(file, text); fclose(file); end
printed('octave_short.txt', evalc('V'));
format long
printed('octave_display.txt', evalc('V, action, s, t'));
printed('octave_disp.txt', evalc("disp([state' V'])"));
printed('octave_struct.txt', evalc("r = struct('V', V', 's', s, 't', t)"));
