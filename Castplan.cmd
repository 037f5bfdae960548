@echo off
rem Double-click this to start Castplan on Windows. A shortcut to it can add flags.
setlocal
title Castplan

rem Take the newest Python that works. Failing that, run.py says what is wrong with another.
set python=python
py -3 -c "" >nul 2>&1 && set "python=py -3"
for %%v in (3.11 3.12 3.13 3.14) do (
    py -%%v -c "" >nul 2>&1 && set "python=py -%%v"
)

%python% -c "" >nul 2>&1
if errorlevel 1 (
    echo Castplan needs a 64-bit Python from 3.11 to 3.14. Install it from python.org.
    pause
    exit /b 1
)

%python% "%~dp0run.py" start --open %*

rem Keep the window open, so that the cause can be read.
if errorlevel 1 (
    pause
    exit /b 1
)
