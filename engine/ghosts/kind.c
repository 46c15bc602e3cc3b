#include "kind.h"

wadg_status wadg_list_ghosts(wadg_engine *engine, int level,
                             bool (*has_ghost)(const wadg_engine *engine, int face, int about),
                             int about, ghost_list *list, wadg_error *error) {
  const int first = engine->levels[level].first * engine->topology->faces,
            end = first + engine->levels[level].count * engine->topology->faces;
  for (int face = first; face < end; face++)
    list->count += has_ghost(engine, wadg_face_in_mesh(engine, face), about);
  if (!list->count) return WADG_OK;
  int *originals = NULL, *ghosts = NULL;
  WADG_ALLOCATE_IN(&engine->of_layout, list->faces, list->count);
  WADG_ALLOCATE_IN(&engine->passing, originals, list->count);
  WADG_ALLOCATE_IN(&engine->passing, ghosts, list->count);
  for (int face = first, i = 0; face < end; face++) {
    if (!has_ghost(engine, wadg_face_in_mesh(engine, face), about)) continue;
    list->faces[i] = face, originals[i] = engine->slot_read[face];
    engine->slot_read[face] = ghosts[i++] = engine->slots++;
  }
  const size_t bytes = list->count * sizeof(int);
  WADG_TRY(wadg_copy_array(engine, &engine->of_layout, bytes, bytes, originals, &list->originals,
                           error));
  return wadg_copy_array(engine, &engine->of_layout, bytes, bytes, ghosts, &list->ghosts, error);
}
