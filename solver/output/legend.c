/* The colours of a slice, and the strip under it that explains them. */
#include "output.h"

enum { GLYPH_WIDTH = 3, GLYPH_HEIGHT = 5, DOT = 3, ADVANCE = (GLYPH_WIDTH + 1) * DOT, MARGIN = 6 };
static const wadg_colour ink = {32, 32, 32, 255}, paper = {255, 255, 255, 255};

/* Each octal digit is a row of three dots, from the top. */
static unsigned glyph_of(char character) {
  static const char characters[] = "0123456789+-.=_abcdefghijklmnopqrstuvwxyz";
  static const unsigned glyphs[] = {
      075557, 026227, 071747, 071717, 055711, 074717, 074757, 071111, 075757, 075717, 002720,
      000700, 000002, 007070, 000007, 025755, 065656, 034443, 065556, 025743, 074644, 034553,
      044655, 072227, 011152, 055655, 044447, 057755, 006555, 002552, 065644, 035311, 065655,
      034216, 027223, 005557, 005552, 055775, 005225, 055316, 007367};
  const char *found =
      strchr(characters, character >= 'A' && character <= 'Z' ? character - 'A' + 'a' : character);
  if (character == 'E' || character == 'H') return character == 'E' ? 074647 : 055755;
  return found ? glyphs[found - characters] : 0;
}

static void draw_text(wadg_colour *rows, int left, int top, const char *text) {
  for (; *text && left + ADVANCE <= WADG_PICTURE_WIDTH; text++, left += ADVANCE)
    for (int y = 0; y < GLYPH_HEIGHT * DOT; y++)
      for (int x = 0; x < GLYPH_WIDTH * DOT; x++)
        if (glyph_of(*text) >> ((GLYPH_HEIGHT - y / DOT) * GLYPH_WIDTH - 1 - x / DOT) & 1)
          rows[(top + y) * WADG_PICTURE_WIDTH + left + x] = ink;
}

void wadg_make_shades(wadg_colour shades[WADG_SHADES]) {
  static const double stops[5][3] = {
      {8, 48, 107}, {66, 146, 198}, {243, 243, 243}, {222, 98, 72}, {110, 0, 24}};
  for (int shade = 0; shade < WADG_SHADES; shade++) {
    const double place = 4.0 * shade / (WADG_SHADES - 1);
    const int below = (int)fmin(place, 3);
    unsigned char parts[3];
    for (int i = 0; i < 3; i++)
      parts[i] = (unsigned char)lround(stops[below][i] +
                                       (place - below) * (stops[below + 1][i] - stops[below][i]));
    shades[shade] = (wadg_colour){parts[0], parts[1], parts[2], 255};
  }
}

void wadg_draw_legend(wadg_colour *rows, const wadg_colour shades[WADG_SHADES], const char *name,
                      double time, double scale) {
  enum {
    BAR = (WADG_PICTURE_WIDTH - WADG_SHADES) / 2,
    SECOND_ROW = 2 * MARGIN + GLYPH_HEIGHT * DOT
  };
  for (int i = 0; i < WADG_LEGEND_HEIGHT * WADG_PICTURE_WIDTH; i++) rows[i] = paper;
  for (int y = MARGIN; y < MARGIN + GLYPH_HEIGHT * DOT; y++)
    memcpy(rows + y * WADG_PICTURE_WIDTH + BAR, shades, WADG_SHADES * sizeof *shades);
  char text[48];
  const int length = snprintf(text, sizeof text, "%.3g", -scale);
  draw_text(rows, WADG_MAX(0, BAR - length * ADVANCE - DOT), MARGIN, text);
  snprintf(text, sizeof text, "%+.3g", scale);
  draw_text(rows, BAR + WADG_SHADES + MARGIN, MARGIN, text);
  const int width = ADVANCE * snprintf(text, sizeof text, "%.20s   t = %.6g", name, time);
  draw_text(rows, (WADG_PICTURE_WIDTH - width) / 2, SECOND_ROW, text);
}
