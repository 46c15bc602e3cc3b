/* Reads a source's signal from the case, and plays it. */
#include "lua_access.h"
#include "waveform.h"

#include <math.h>

double wadg_waveform_at(const wadg_waveform *self, double time) {
  time -= self->delay;
  if (!self->recording) {
    const double angle = M_PI * self->frequency * time, phase = angle * angle;
    return self->amplitude * (1 - 2 * phase) * exp(-phase);
  }
  const gsl_spline *spline = self->recording->spline;
  return time < spline->x[0] || time > spline->x[spline->size - 1]
             ? 0
             : self->amplitude * gsl_spline_eval(spline, time, NULL);
}

size_t wadg_count_breaks(const wadg_waveform *self) {
  return self->recording ? self->recording->spline->size : 81;
}

double wadg_break_at(const wadg_waveform *self, size_t i) {
  static const double periods = 2; /* on each side of a wavelet's middle */
  if (self->recording) return self->delay + self->recording->spline->x[i];
  return self->delay +
         periods * (2.0 * (double)i / (double)(wadg_count_breaks(self) - 1) - 1) / self->frequency;
}

static wadg_status play(void *user, const double position[3], double time, double *value,
                        wadg_error *error) {
  (void)position, (void)error;
  *value = wadg_waveform_at(user, time);
  return WADG_OK;
}

const wadg_waveform *wadg_waveform_of(const wadg_field *signal) {
  return signal->evaluate == play ? signal->user : NULL;
}

void wadg_spectrum_add(wadg_spectrum *spectrum, double before, double after, double interval) {
  spectrum->duration += interval;
  spectrum->sum += interval * (before + after) / 2;
  spectrum->squares += interval * (before * before + after * after) / 2;
  spectrum->slopes += (after - before) * (after - before) / interval;
}

double wadg_spectrum_frequency(const wadg_spectrum *spectrum) {
  const double variance = spectrum->squares - spectrum->sum * spectrum->sum / spectrum->duration;
  return variance > 1e-12 * spectrum->squares ? sqrt(spectrum->slopes / variance) / (2 * M_PI) : 0;
}

static int release_recording(lua_State *lua) {
  gsl_spline_free(((wadg_recording *)lua_touserdata(lua, 1))->spline);
  return 0;
}

static double *numbers_at(lua_State *lua, const char *key, size_t *count) {
  lua_getfield(lua, -1, key);
  *count = lua_rawlen(lua, -1);
  double *numbers = wadg_lua_memory(lua, *count, sizeof *numbers);
  for (size_t i = 0; i < *count; i++, lua_pop(lua, 1)) {
    lua_geti(lua, -1, (lua_Integer)i + 1);
    numbers[i] = lua_tonumber(lua, -1);
  }
  lua_pop(lua, 1);
  return numbers;
}

/* Of the recording on top of the stack, which keeps it. A cubic spline is the more accurate, but
   between uneven times it can swing far beyond its samples. */
static wadg_recording *interpolate(lua_State *lua) {
  wadg_recording *self =
      lua_getfield(lua, -1, "spline") == LUA_TUSERDATA ? lua_touserdata(lua, -1) : NULL;
  lua_pop(lua, 1);
  if (self) return self;
  size_t count = 0;
  const double *times = numbers_at(lua, "times", &count),
               *values = numbers_at(lua, "values", &count);
  wadg_spectrum spectrum = {0};
  double shortest = INFINITY, longest = 0, area = 0;
  for (size_t i = 1; i < count; i++) {
    const double interval = times[i] - times[i - 1];
    if (!(interval > 0)) luaL_error(lua, "a signal's samples are too close in time");
    shortest = fmin(shortest, interval), longest = fmax(longest, interval);
    wadg_spectrum_add(&spectrum, values[i - 1], values[i], interval);
    area += interval * (fabs(values[i - 1]) + fabs(values[i])) / 2;
  }
  self = lua_newuserdatauv(lua, sizeof *self, 0);
  *self = (wadg_recording){NULL, wadg_spectrum_frequency(&spectrum), shortest, area, NAN};
  lua_newtable(lua);
  lua_pushcfunction(lua, release_recording);
  lua_setfield(lua, -2, "__gc");
  lua_setmetatable(lua, -2);
  lua_setfield(lua, -2, "spline");
  self->spline = gsl_spline_alloc(count < 3                  ? gsl_interp_linear
                                  : longest < 1.5 * shortest ? gsl_interp_cspline
                                                             : gsl_interp_steffen,
                                  count);
  gsl_spline_init(self->spline, times, values, count);
  return self;
}

wadg_field wadg_signal_from(lua_State *lua, double *frequency) {
  *frequency = NAN;
  if (lua_getfield(lua, -1, "signal") == LUA_TFUNCTION) {
    lua_pop(lua, 1);
    return wadg_field_from(lua, "signal", "a source's signal");
  }
  wadg_waveform *self = wadg_lua_memory(lua, 1, sizeof *self);
  *self = (wadg_waveform){wadg_number_at(lua, "amplitude", 1), wadg_number_at(lua, "delay", 0),
                          wadg_number_at(lua, "frequency", 0), NULL};
  *frequency = sqrt(1.25) * self->frequency;
  if (lua_getfield(lua, -1, "recording") == LUA_TTABLE) {
    self->recording = interpolate(lua);
    *frequency = self->recording->frequency;
  }
  lua_pop(lua, 2);
  return (wadg_field){0, play, self};
}
