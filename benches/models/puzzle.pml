byte board[9] = {1, 2, 3, 4, 5, 6, 7, 8, 0};
byte gap = 8;
#define SLIDE(j) board[gap] = board[j]; board[j] = 0; gap = j
active proctype Board() { do
:: d_step { gap >= 3 -> SLIDE(gap - 3) }
:: d_step { gap < 6 -> SLIDE(gap + 3) }
:: d_step { gap % 3 > 0 -> SLIDE(gap - 1) }
:: d_step { gap % 3 < 2 -> SLIDE(gap + 1) }
od }
