Route #1 day 1: 3 2
Route #2 day 2: 4 1
Route #3 day 2: 2
Cost 65.9013240223
