@"%~dp0maemi.exe" play %* || pause
