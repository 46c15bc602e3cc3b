#include "turns.h"

/* Those of one level and space. The kind's state has them as [level][space]. */
typedef struct {
  ghost_list list;
  void *turns;
} turned_faces;

/* A trace is a and then B_n b. Their product is a power, so if a turns by T, B_n b turns by the
   inverse of its transpose: T (T^T T)^-1. Fills matrix[2 Na][2 Na]; or matrix[Na][Na] if a trace is
   only the wave that leaves, which turns as a does. */
static void turn_trace(const wadg_engine *engine, const double *turn, double *matrix) {
  const int Na = engine->equation.block_a, fields = engine->fields,
            width = engine->takes_tau ? 2 * Na : Na;
  double gram[MAX_FIELDS * MAX_FIELDS] = {0};
  for (int i = 0; i < Na * Na; i++)
    for (int k = 0; k < Na; k++) gram[i] += turn[k * fields + i / Na] * turn[k * fields + i % Na];
  wadg_invert_symmetric(Na, gram);
  memset(matrix, 0, sizeof *matrix * width * width);
  for (int i = 0; i < Na; i++)
    for (int j = 0; j < Na; j++) {
      matrix[i * width + j] = turn[i * fields + j];
      for (int k = 0; width > Na && k < Na; k++)
        matrix[(Na + i) * width + Na + j] += turn[i * fields + k] * gram[k * Na + j];
    }
}

static bool turns_block_a(const wadg_engine *engine, const double *turn) {
  const int Na = engine->equation.block_a;
  for (int i = 0; i < Na * Na; i++)
    if (fabs(turn[i / Na * engine->fields + i % Na] - (i / Na == i % Na)) > 1e-9) return true;
  return false;
}

/* Every rank looks at the whole mesh, so that all refuse alike and compile the same kernels. A
   single field in block a is a scalar, and the Piola form's traces are in reference components. */
wadg_status wadg_turns_traces(const wadg_engine *engine, bool *is_needed, wadg_error *error) {
  const wadg_mesh *mesh = engine->mesh;
  const int faces = engine->topology->faces;
  if (!mesh->periodic_faces || engine->equation.block_a == 1 || engine->equation.mapped_count)
    return WADG_OK;
  for (int face = 0; face < mesh->element_count * faces; face++) {
    small_matrix rotation;
    double turn[MAX_FIELDS * MAX_FIELDS];
    if (!wadg_face_is_turned(mesh, face, &rotation)) continue;
    WADG_CHECK_INPUT(
        wadg_turn_of_fields(engine, &rotation, turn),
        "the period between elements %" PRId64 " and %" PRId64
        " is a rotation, and %s is not the same in the "
        "turned axes. If some of its fields are a vector's components, list them in its `vectors`",
        mesh->tags[face / faces], mesh->tags[mesh->neighbors[face] / WADG_LINK_STRIDE / faces],
        engine->equation.name("equation", 0));
    *is_needed = *is_needed || turns_block_a(engine, turn);
  }
  return WADG_OK;
}

static bool is_turned(const wadg_engine *engine, int face, int unused) {
  (void)unused;
  return wadg_face_is_turned(engine->mesh, face, NULL);
}

static wadg_status plan_turned_faces(wadg_engine *engine, int level, int space, turned_faces *own,
                                     wadg_error *error) {
  WADG_TRY(wadg_list_ghosts(engine, level, space, is_turned, 0, &own->list, error));
  if (!own->list.count) return WADG_OK;
  const size_t size = wadg_constant_of(engine->sets, "TURNS_SIZE"),
               bytes = size * engine->real_bytes;
  double *matrix = NULL, turn[MAX_FIELDS * MAX_FIELDS];
  char *turns = NULL;
  WADG_ALLOCATE_IN(&engine->passing, matrix, size);
  WADG_ALLOCATE_IN(&engine->passing, turns, own->list.count * bytes);
  for (int i = 0; i < own->list.count; i++) {
    small_matrix rotation;
    wadg_face_is_turned(engine->mesh, wadg_face_in_mesh(engine, own->list.faces[i]), &rotation);
    wadg_turn_of_fields(engine, &rotation, turn);
    turn_trace(engine, turn, matrix);
    wadg_to_reals(engine, size, matrix, turns + i * bytes);
  }
  return wadg_copy_array(engine, &engine->of_layout, own->list.count * bytes,
                         own->list.count * bytes, turns, &own->turns, error);
}

static wadg_status plan_turns(wadg_engine *engine, void **state, wadg_error *error) {
  bool is_needed = false;
  WADG_TRY(wadg_turns_traces(engine, &is_needed, error));
  if (!is_needed) return WADG_OK;
  turned_faces *levels = NULL;
  WADG_ALLOCATE_IN(&engine->of_layout, levels, engine->level_count * engine->space_count);
  *state = levels;
  for (int level = 0; level < engine->level_count; level++)
    FOR_EACH_SPACE (s, engine) WADG_TRY(plan_turned_faces(engine, level, s, levels++, error));
  return WADG_OK;
}

static wadg_status turn_faces(wadg_engine *engine, void *state, int level, double dt,
                              wadg_error *error) {
  (void)dt;
  FOR_EACH_SPACE (s, engine) {
    const turned_faces *own = (const turned_faces *)state + level * engine->space_count + s;
    const element_space *space = &engine->spaces[s];
    const wadg_named arguments[] = {{"count", NULL, (double)own->list.count},
                                    {"originals", own->list.originals, 0},
                                    {"places", own->list.ghosts, 0},
                                    {"turns", own->turns, 0},
                                    {"face_pairs", space->traces[engine->levels[level].parity], 0}};
    if (own->list.count)
      WADG_TRY(space->set->launch(space->set->user, "turn_faces", WADG_COUNT(arguments), arguments,
                                  error));
  }
  return WADG_OK;
}

const ghost_kind wadg_turned_ghosts = {"turn_faces,", plan_turns, turn_faces, NULL, NULL};
