Route #1: 4 1
Route #2: 3 2
Cost 53.2522133816
