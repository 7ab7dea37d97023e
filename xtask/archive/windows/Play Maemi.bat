@"%~dp0maemi.exe" play %*
@if not %errorlevel%==0 pause
