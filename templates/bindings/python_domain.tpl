% local value_counts = {}
% for i, medium in ipairs(equation.media) do value_counts[i] = medium.value_count end
def names(which):
    """One of the lists of `name`, such as "fields" or "walls"."""
    found = []
    while (item := name(which.encode(), len(found))) is not None:
        found.append(item.decode())
    return found


def _number(which, item):
    if isinstance(item, str) and item not in names(which):
        raise ValueError(f"'{item}' is not one of the {which}: {', '.join(names(which))}")
    return names(which).index(item) if isinstance(item, str) else item


def _by_medium(materials):
    """The medium that takes these materials' keys, and their values in its order."""
    for medium, signature in enumerate(names("media")):
        keys = [key.partition("[")[0] for key in signature.split()]
        if all(set(each) == set(keys) for each in materials):
            return medium, [[value for key in keys for value in np.ravel(each[key])] for each in materials]
    raise ValueError(f"the materials must all have one of these sets of keys: {', '.join(names('media'))}")


def _array(what, values, entry, shape):
    """A contiguous copy, whose shape must match wherever `shape` has a number."""
    array = np.asarray(values)
    if entry is np.intc and array.size and (array.astype(entry) != array).any():
        raise ValueError(f"{what} must be whole numbers that fit an int")
    if array.ndim != len(shape) or any(want not in (None, have) for want, have in zip(shape, array.shape)):
        raise ValueError(f"{what} must have the shape {shape}, not {array.shape}")
    return np.ascontiguousarray(array, entry)


def _check(status, action):
    if status:
        raise RuntimeError(f"{action} failed with status {status}")


class _DomainsBatch(Batch):
    """A batch whose arrays, like itself, keep their `domain` alive."""

    def __getattribute__(self, member):
        value = super().__getattribute__(member)
        if dict(Batch._fields_).get(member) is ctypes.c_void_p and value:
            value = _Held(value)
            value.domain = self.domain
        return value


class Domain:
    """A mesh with its fields. The arguments are the members of ${prefix}_mesh, without their counts.

    `materials` is one material or a list of them, each a dict by key or the values of `medium`; or it is
    a function of (element, position) that gives those values.
    Media and walls may be given by name.
    """

    _handle = None
    _has_lent_fields = False

    def __init__(self, coordinates, elements, materials=(), *, first_number=0, numbering=GMSH_NUMBERING, medium=0,
                 material_of=None, wall=0, wall_value=0, faces=None, face_walls=None, face_values=None, pairs=None,
                 tau=1, context=None):
        materials = [materials] if isinstance(materials, dict) else materials
        if not callable(materials) and len(materials) and isinstance(materials[0], dict):
            medium, materials = _by_medium(materials)
        mesh = Mesh(first_number=first_number, numbering=numbering, medium=_number("media", medium),
                    wall=_number("walls", wall), wall_value=wall_value, tau=tau or CENTRAL)
        if not 0 <= mesh.medium < ${#value_counts}:
            raise ValueError(f"there is no medium {mesh.medium}")
        width, kept, failures = [${table.concat(value_counts, ", ")}][mesh.medium], [], []

        def give(member, values, entry, *shape):
            kept.append(_array(member, values, entry, shape))
            setattr(mesh, member, kept[-1].ctypes.data)
            return kept[-1].shape

        def material_at(_user, element, position, values):
            try:
                given = _array("a material", materials(element, np.array(position[:DIMENSION])), np.float64, (width,))
            except BaseException as error:  # it cannot pass through C
                failures.append(error)
                given = np.full(width, np.nan)
            ctypes.memmove(values, given.ctypes.data, given.nbytes)

        mesh.node_count, mesh.node_stride = give("coordinates", coordinates, np.float64, None, None)
        mesh.element_count, mesh.element_nodes = give("elements", elements, np.intc, None, None)
        if callable(materials):
            mesh.material_at = MaterialFunction(material_at)
        else:
            mesh.material_count = give("materials", np.atleast_2d(materials), np.float64, None, width)[0]
        if material_of is not None:
            give("material_of", material_of, np.intc, mesh.element_count)
        if faces is not None:
            mesh.face_count = give("faces", faces, np.intc, None, FACE_VERTICES)[0]
        if face_walls is not None:
            each = [_number("walls", item) for item in np.broadcast_to(np.array(face_walls, object), mesh.face_count)]
            give("face_walls", each, np.intc, mesh.face_count)
        if face_values is not None:
            give("face_values", np.broadcast_to(face_values, mesh.face_count), np.float64, mesh.face_count)
        if pairs is not None:
            mesh.pair_count = give("pairs", pairs, np.intc, None, 2)[0]
        why = ctypes.create_string_buffer(256)
        self.count, self._context, self._destroy = mesh.element_count, context, domain_destroy
        self._handle = domain_create(mesh, context, why, len(why))
        if failures:
            raise failures[0]
        if not self._handle:
            raise ValueError(why.value.decode())

    def __del__(self):
        if self._handle:
            self._destroy(self._handle)

    def __reduce__(self):
        raise TypeError("a Domain cannot be copied")

    def positions(self):
        """[element, node, dimension]"""
        found = np.empty((self.count, NP, DIMENSION))
        domain_positions(self._handle, found)
        return found

    def write(self, nodal):
        """Sets the fields from [element, field, node]."""
        _check(domain_write(self._handle, _array("nodal", nodal, np.float64, (self.count, FIELDS, NP))), "writing")

    def read(self):
        nodal = np.empty((self.count, FIELDS, NP))
        _check(domain_read(self._handle, nodal), "reading")
        return nodal

    def evaluate(self, element, point):
        """The fields at a reference point."""
        values, point = np.empty(FIELDS), _array("point", point, np.float64, (DIMENSION,))
        action = f"evaluating at {point} in element {element}, which must be a point of the reference element,"
        _check(domain_evaluate(self._handle, element, point, values), action)
        return values

    def stable_step(self):
        dt = domain_stable_step(self._handle)
        if not dt:
            raise RuntimeError("found no stable step; check the memory, and the units against the precision")
        return dt

    def _refresh(self):
        """Whoever has a batch may have written its fields."""
        if self._has_lent_fields:
            _check(domain_refresh(self._handle), "refreshing the traces")

    def step(self, dt, count=1):
        self._refresh()
        for _ in range(count):
            _check(domain_step(self._handle, dt), "a step")

    def stage(self, rk_a, rk_b, dt):
        self._refresh()
        _check(domain_stage(self._handle, rk_a, rk_b, dt), "a stage")

    def batch(self, kind):
        """The elements of one kind. The kernels take its arrays as they are."""
        found = domain_batch(self._handle, kind)
        if not found:
            raise ValueError(f"there is no kind of batch {kind}")
        batch = _DomainsBatch.from_address(ctypes.addressof(found.contents))
        batch.domain, self._has_lent_fields = self, True
        return batch
