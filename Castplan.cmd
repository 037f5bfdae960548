@echo off
rem Double-click this to start Castplan on Windows. A shortcut to it can add flags.
setlocal
title Castplan

rem The last that runs is taken. If that is the wrong kind of Python, run.py says so.
set "python="
call :try python
call :try py -3
for %%v in (3.11 3.12 3.13 3.14) do call :try py -%%v

if not defined python (
    echo Castplan needs a 64-bit Python from 3.11 to 3.14. Install it from python.org.
    goto failed
)

%python% "%~dp0run.py" start --open %*
if %errorlevel% == 0 exit /b 0

:failed
rem Keep the window open, so that the cause can be read.
pause
exit /b 1

:try
%* -c pass <nul >nul 2>&1
if %errorlevel% == 0 set "python=%*"
exit /b 0
