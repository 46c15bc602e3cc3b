% local value_counts = {}
% for i, medium in ipairs(equation.media) do value_counts[i] = medium.value_count end
_VALUE_COUNTS = [${table.concat(value_counts, ", ")}]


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


def _values_of(word, value, points):
    """One key's values along a last axis. They vary if the array starts with the axes `points`, or (elements, 1)."""
    key, _, length = word.rstrip("]").partition("[")
    if callable(value):
        raise ValueError(f"{key} cannot be a function; give its values at material_positions")
    value, length = np.asarray(value, np.float64), int(length or 1)
    if value.size == length:
        return value.reshape(length)
    if points and value.shape[:2] in (points, (points[0], 1)) and np.prod(value.shape[2:], dtype=int) == length:
        return value.reshape(*value.shape[:2], length)
    varying = f", or a shape that starts with {points} or ({points[0]}, 1)" if points else ""
    raise ValueError(f"{key} has the shape {value.shape}, and must have {length} values{varying}. Only a single "
                     "material may vary")


def _by_medium(materials, points=None):
    """The medium that takes these materials' keys, and each one's values in its order along a last axis."""
    def arrange(material, words):
        parts = [_values_of(word, material[word.partition("[")[0]], points) for word in words]
        lead = points if any(part.ndim > 1 for part in parts) else ()
        return np.concatenate([np.broadcast_to(part, (*lead, part.shape[-1])) for part in parts] or [[]], axis=-1)

    for medium, words in enumerate(signature.split() for signature in names("media")):
        if all(set(each) == {word.partition("[")[0] for word in words} for each in materials):
            return medium, [arrange(each, words) for each in materials]
    given = " ".join(sorted({str(key) for each in materials for key in each}))
    raise ValueError(f"the materials have '{given}', and must all have one of these sets of keys: "
                     + ", ".join(names("media")))


def _by_kind(keys):
    """The kind of source that takes the one key, and its components. The only kind needs no key."""
    kinds = [each.partition("[")[0] for each in names("sources")]
    if not keys and len(set(kinds)) == 1:
        keys = {kinds[0]: 1}
    if len(keys) == 1:
        ((key, components),) = keys.items()
        components = np.ravel(components).astype(np.float64)
        signature = key if len(components) == 1 else f"{key}[{len(components)}]"
        if signature in names("sources"):
            return names("sources").index(signature), components
    raise ValueError(f"a source takes one of: {', '.join(names('sources'))}")


def _array(what, values, entry, shape):
    """A contiguous copy, whose shape must match wherever `shape` has a number."""
    array = np.asarray(values)
    if entry is np.intc and array.size and (array.astype(entry) != array).any():
        raise ValueError(f"{what} must be whole numbers that fit an int")
    if array.ndim != len(shape) or any(want not in (None, have) for want, have in zip(shape, array.shape)):
        wanted = ", ".join("any" if each is None else str(each) for each in shape)
        raise ValueError(f"{what} must have {len(shape)} axes, of the shape ({wanted}), not {array.shape}")
    return np.ascontiguousarray(array, entry)


def _at(address, entry, count):
    """C's memory as an array."""
    size = int(count) * np.dtype(entry).itemsize
    return np.frombuffer((ctypes.c_char * size).from_address(address), entry) if count else np.empty(0, entry)


def _give(mesh, kept, member, values, entry, *shape):
    kept.append(_array(member, values, entry, shape))
    setattr(mesh, member, kept[-1].ctypes.data)
    return kept[-1].shape


def _mesh_of(coordinates, elements, kept, **members):
    mesh = Mesh(**members)
    mesh.node_count, mesh.node_stride = _give(mesh, kept, "coordinates", coordinates, np.float64, None, None)
    if mesh.node_count <= DIMENSION:
        raise ValueError(f"coordinates must be [node, dimension], not of the shape {kept[-1].shape}")
    mesh.element_count, mesh.element_nodes = _give(mesh, kept, "elements", elements, np.intc, None, None)
    return mesh


def _guarded(function, failures, otherwise):
    """An exception cannot pass through C, so it waits in `failures`."""
    def call(_user, *arguments):
        try:
            return otherwise(*arguments) if failures else function(*arguments)
        except BaseException as error:
            failures.append(error)
            return otherwise(*arguments)

    return call


def _stop_rank(*_arguments):
    """The other ranks would wait for ever for one whose halo has failed."""
    sys.excepthook(*sys.exc_info())
    os._exit(1)


def material_positions(coordinates, elements, *, first_number=0, numbering=GMSH_NUMBERING):
    """[element, point, dimension]: where a Domain takes materials that are arrays."""
    kept, why = [], ctypes.create_string_buffer(512)
    mesh = _mesh_of(coordinates, elements, kept, first_number=first_number, numbering=numbering)
    found = np.empty((mesh.element_count, NQ, DIMENSION))
    if mesh_material_positions(mesh, found, why, len(why)):
        raise ValueError(why.value.decode())
    return found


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

    `materials` is one material or a list of them, each a dict by key or the values of `medium`. One dict's
    values may be arrays [element, point] at `material_positions`. Or it is a function of (element, position)
    that gives the values. Media and walls may be given by name, and `stepping` is "classic" or "fast".

    On several ranks, exchange(sent, outgoing, received, incoming) gets the bytes for and from each rank, as
    MPI's Alltoallv takes them, and sum(values) adds an array up in place.
    """

    _handle = None
    _has_lent_fields = False

    def __init__(self, coordinates, elements, materials=(), *, first_number=0, numbering=GMSH_NUMBERING, medium=0,
                 material_of=None, wall=0, wall_value=0, faces=None, face_walls=None, face_values=None, pairs=None,
                 tau=1, context=None, stepping="classic", levels=0, rank_count=1, rank=0, owners=None, exchange=None,
                 sum=None):
        if stepping not in ("classic", "fast"):
            raise ValueError(f"the stepping must be 'classic' or 'fast', not {stepping!r}")
        kept, self._failures, self._signals, self._receivers = [], [], [], 0
        mesh = _mesh_of(coordinates, elements, kept, first_number=first_number, numbering=numbering,
                        wall=_number("walls", wall), wall_value=wall_value, tau=tau or CENTRAL,
                        stepping=FAST if stepping == "fast" else CLASSIC, levels=levels, rank_count=rank_count,
                        rank=rank)
        self.count, self._context, self._destroy = mesh.element_count, context, domain_destroy

        def give(member, values, entry, *shape):
            return _give(mesh, kept, member, values, entry, *shape)

        self._give_materials(mesh, materials, medium, give)
        for member, values in (("material_of", material_of), ("owners", owners)):
            if values is not None:
                give(member, values, np.intc, mesh.element_count)
        if faces is not None:
            mesh.face_count = give("faces", faces, np.intc, None, FACE_VERTICES)[0]
        if face_walls is not None:
            each = [_number("walls", item) for item in np.broadcast_to(np.array(face_walls, object), mesh.face_count)]
            give("face_walls", each, np.intc, mesh.face_count)
        if face_values is not None:
            give("face_values", np.broadcast_to(face_values, mesh.face_count), np.float64, mesh.face_count)
        if pairs is not None:
            mesh.pair_count = give("pairs", pairs, np.intc, None, 2)[0]
        if exchange and sum:
            mesh.exchange, mesh.sum = self._hooks = self._wrap_hooks(rank_count, exchange, sum)
        why = ctypes.create_string_buffer(2048)
        self._handle = domain_create(mesh, context, why, len(why))
        if self._failures:
            raise self._failures[0]
        if not self._handle:
            raise ValueError(why.value.decode())

    def _give_materials(self, mesh, materials, medium, give):
        materials = [materials] if isinstance(materials, dict) else materials
        if not callable(materials) and len(materials) and isinstance(materials[0], dict):
            medium, materials = _by_medium(materials, (self.count, NQ) if len(materials) == 1 else None)
            materials = materials[0] if len(materials) == 1 else materials
        mesh.medium = _number("media", medium)
        if not 0 <= mesh.medium < len(_VALUE_COUNTS):
            raise ValueError(f"there is no medium {mesh.medium}")
        width = _VALUE_COUNTS[mesh.medium]

        def store(given, values):
            if isinstance(given, dict):
                found, (given,) = _by_medium([given])
                if found != mesh.medium:
                    raise ValueError(f"a function that gives these keys needs medium='{names('media')[found]}'")
            given = _array("a material", given, np.float64, (width,))
            ctypes.memmove(values, given.ctypes.data, given.nbytes)

        if callable(materials):
            mesh.material_at = MaterialFunction(_guarded(
                lambda element, position, values: store(materials(element, np.array(position[:DIMENSION])), values),
                self._failures, lambda _element, _position, values: store(np.full(width, np.nan), values)))
        elif np.ndim(materials) == 3:
            give("material_values", materials, np.float64, self.count, NQ, width)
        else:
            mesh.material_count = give("materials", np.atleast_2d(materials), np.float64, None, width)[0]

    @staticmethod
    def _wrap_hooks(ranks, exchange, add_up):
        def in_bytes(size, sent, outgoing, received, incoming):
            sent, received = (size * _at(each, np.intc, ranks).astype(np.int64) for each in (sent, received))
            exchange(sent, _at(outgoing, np.uint8, sent.sum()), received, _at(incoming, np.uint8, received.sum()))

        return (ExchangeFunction(_guarded(in_bytes, [], _stop_rank)),
                SumFunction(_guarded(lambda count, values: add_up(_at(values, np.float64, count)), [], _stop_rank)))

    def __del__(self):
        if self._handle:
            self._destroy(self._handle)

    def __reduce__(self):
        raise TypeError("a Domain cannot be copied")

    def _check(self, status, action, exception=RuntimeError):
        if self._failures:
            failure = self._failures[0]
            self._failures.clear()
            raise failure
        if status:
            raise exception(f"{action}: {domain_why(self._handle).decode()}")

    def positions(self):
        """[element, node, dimension]"""
        found = np.empty((self.count, NP, DIMENSION))
        domain_positions(self._handle, found)
        return found

    def write(self, nodal):
        """Sets the fields from [element, field, node]."""
        nodal = _array("nodal", nodal, np.float64, (self.count, FIELDS, NP))
        self._check(domain_write(self._handle, nodal), "writing")

    def read(self):
        nodal = np.empty((self.count, FIELDS, NP))
        self._check(domain_read(self._handle, nodal), "reading")
        return nodal

    def evaluate(self, element, point):
        """The fields at a reference point."""
        values, point = np.empty(FIELDS), _array("point", point, np.float64, (DIMENSION,))
        self._check(domain_evaluate(self._handle, element, point, values), f"evaluating at {point}")
        return values

    def add_source(self, position, signal, **key):
        """A point source, with a function of the time and the equation's key if it has one, as force=(0, 0, 1)."""
        if not callable(signal):
            raise ValueError("a signal must be a function of the time")
        kind, components = _by_kind(key)

        def number_at(time):
            if (value := signal(time)) is None:
                raise ValueError(f"a signal must return a number, and gave None at t = {time:g}")
            return float(value)

        function = SignalFunction(_guarded(number_at, self._failures, lambda _time: np.nan))
        position = _array("position", position, np.float64, (DIMENSION,))
        self._check(domain_add_source(self._handle, position, kind, components, function, None), "adding", ValueError)
        self._signals.append(function)

    def add_receivers(self, positions):
        """[receiver, dimension], or one position."""
        positions = _array("positions", np.atleast_2d(positions), np.float64, (None, DIMENSION))
        self._check(domain_add_receivers(self._handle, len(positions), positions), "adding", ValueError)
        self._receivers += len(positions)

    def listen(self):
        """[receiver, field], now."""
        values = np.empty((self._receivers, FIELDS))
        self._check(domain_listen(self._handle, values), "listening")
        return values

    def reset(self):
        """For another shot: no sources or receivers, and the time and fields zero."""
        self._signals, self._receivers = [], 0
        self._check(domain_reset(self._handle), "resetting")

    @property
    def time(self):
        return domain_time(self._handle)

    @property
    def levels(self):
        return domain_levels(self._handle)

    def run(self, end_time, sample=None):
        """Steps to `end_time`. Returns [time, receiver, field] from now on, every `sample` or else every step."""
        self._refresh()
        rows = domain_rows(self._handle, end_time, sample or 0)
        self._check(rows < 0, "planning the run", ValueError)
        records = np.zeros((rows, self._receivers, FIELDS))
        self._check(domain_run(self._handle, end_time, sample or 0, records), "the run")
        return records

    def stable_step(self):
        dt = domain_stable_step(self._handle)
        self._check(not dt, "found no stable step")
        return dt

    def _refresh(self):
        """Whoever has a batch may have written its fields."""
        if self._has_lent_fields:
            self._check(domain_refresh(self._handle), "refreshing the traces")

    def step(self, dt, count=1):
        self._refresh()
        for _ in range(count):
            self._check(domain_step(self._handle, dt), "a step")

    def stage(self, rk_a, rk_b, dt):
        self._refresh()
        self._check(domain_stage(self._handle, rk_a, rk_b, dt), "a stage")

    def batch(self, kind):
        """The elements of one kind. The kernels take its arrays as they are."""
        found = domain_batch(self._handle, kind)
        if not found:
            raise ValueError(f"there is no kind of batch {kind}, or the domain has fast steps or several ranks")
        batch = _DomainsBatch.from_address(ctypes.addressof(found.contents))
        batch.domain, self._has_lent_fields = self, True
        return batch
