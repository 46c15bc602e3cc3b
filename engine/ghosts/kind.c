#include "kind.h"

/* Lists the local faces that get a ghost, unless `faces` is NULL, and returns how many. */
static int find_ghosts(const wadg_engine *engine, int level, int space,
                       bool (*has_ghost)(const wadg_engine *engine, int face, int about), int about,
                       int *faces) {
  const step_level *own = &engine->levels[level];
  const int first[2] = {own->first * engine->topology->faces, wadg_first_local_facet(engine)},
            lengths[2] = {own->count * engine->topology->faces, engine->mesh->facet_count};
  int count = 0;
  for (int range = 0; range < 2; range++)
    for (int local = first[range]; local < first[range] + lengths[range]; local++) {
      const int face = wadg_face_in_mesh(engine, local);
      if (engine->own_slot[local] < 0 || wadg_level_of_face(engine, face) != level ||
          wadg_space_of_face(engine, face) != space || !has_ghost(engine, face, about))
        continue;
      if (faces) faces[count] = local;
      count++;
    }
  return count;
}

wadg_status wadg_list_ghosts(wadg_engine *engine, int level, int space,
                             bool (*has_ghost)(const wadg_engine *engine, int face, int about),
                             int about, ghost_list *list, wadg_error *error) {
  list->count = find_ghosts(engine, level, space, has_ghost, about, NULL);
  if (!list->count) return WADG_OK;
  int *originals = NULL, *ghosts = NULL;
  WADG_ALLOCATE_IN(&engine->of_layout, list->faces, list->count);
  WADG_ALLOCATE_IN(&engine->passing, originals, list->count);
  WADG_ALLOCATE_IN(&engine->passing, ghosts, list->count);
  find_ghosts(engine, level, space, has_ghost, about, list->faces);
  for (int i = 0; i < list->count; i++) {
    originals[i] = engine->slot_read[list->faces[i]];
    engine->slot_read[list->faces[i]] = ghosts[i] = engine->spaces[space].slots++;
  }
  const size_t bytes = list->count * sizeof(int);
  WADG_TRY(wadg_copy_array(engine, &engine->of_layout, bytes, bytes, originals, &list->originals,
                           error));
  return wadg_copy_array(engine, &engine->of_layout, bytes, bytes, ghosts, &list->ghosts, error);
}
