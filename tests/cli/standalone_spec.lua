local h = require("harness")

describe("a kernel set", function()
  local folder = h.scratch()
  local strict = "-Wall -Wextra -Werror"
  local function generate(name, options)
    h.ok({ h.wadggen, "--target", "c", "--prefix", name, "--out", folder .. name, options })
    return "cd " .. h.quote(folder .. name) .. " && "
  end
  local inside = generate("first", { "--order", 3, "--form", "strong-weak" })
  local second = generate("second", { "--order", 2, "--form", "strong", "--element", "quad", "--precision", "f64" })
  local planar = generate("third", { "--order", 1, "--form", "strong", "--element", "tri", "--geometry", "planar" })
  local piola = generate("fourth", { "--order", 2, "--form", "piola", "--element", "tri" })

  for name, place in pairs({ tet = inside, quad = second, planar = planar, piola = piola }) do
    it("builds cleanly and passes its self-test, sanitized too: " .. name .. h.unless(place == piola), function()
      h.ok(place .. "gcc -std=c99 -O1 -fsanitize=address,undefined -fno-sanitize-recover=all " .. strict
        .. " *.c -lm && ./a.out")
      h.ok(place .. "clang -std=c99 -O2 " .. h.native .. " -fopenmp " .. strict .. " *.c -lm && ./a.out")
    end)
  end

  it("has a self-test that can fail", function()
    h.ok(planar .. "sed 's/+ amplitude \\*/- amplitude */' third.c > wrong.txt && cc -xc wrong.txt third_*.c -lm")
    local result = h.shell(planar .. "./a.out")
    assert.equal(1, result.status)
    assert.matches("add_source +%S+ WRONG", result.out)
  end)

  it("links with other sets, from C99 and from C++", function()
    h.write(folder .. "main.c", [[
      #include "first/first.h"
      #include "second/second.h"
      int main(void) {
        /* Offsets pass 2^31, and counts beyond the limit are refused untouched. */
        return !(first_index(60000000, 0, FIRST_FIELDS_SIZE) == (size_t)60000000 * 80 && second_length(1, 1) == 8 &&
                 first_trace_curved(2, FIRST_MAX_ELEMENTS - 1, 0, 0, 0) == -1 && first_connect(FIRST_MAX_ELEMENTS + 1,
                   0, 0) == -1 &&
                 second_inverse_mass(-1, 0, 0, 0) == -1 && second_inverse_mass(0, 0, 0, 0) == 0);
      }]] .. "\n")
    local here = "cd " .. h.quote(folder) .. " && "
    h.ok(here .. "cc -c first/first.c first/first_host.c second/second.c second/second_host.c")
    h.ok(here .. "gcc -std=c99 -pedantic " .. strict .. " main.c *.o -lm && ./a.out")
    h.ok(here .. "g++ -std=c++98 -pedantic " .. strict .. " *.o -xc++ main.c && ./a.out")
  end)

  it("compiles to NEON multiply-adds for 64-bit Arm", function()
    h.ok({ "mkdir", "-p", folder .. "arm" })
    h.write(folder .. "arm/string.h", "#define memcpy __builtin_memcpy\n#define memset __builtin_memset\n")
    h.write(folder .. "arm/stdlib.h", "void *calloc(size_t, size_t), free(void *);\n")
    local assembly = h.ok(inside
      .. "clang --target=aarch64-linux-gnu -ffreestanding -I../arm -O2 -ffp-contract=fast -fno-math-errno "
      .. strict .. " -DFIRST_KERNELS=FIRST_ONLY_STAGE_CURVED -S -o - first.c").out
    assert.matches("fmla%s+v%d+%.4s", assembly)
    assert.matches("msr%s+fpcr", assembly:lower())
  end)

  local function flushes(compiler, emulator)
    h.write(folder .. "flush.c", [[
      #include "third.h"
      int main(void) {
        static float source[THIRD_LANES * THIRD_FIELDS_SIZE] = {1e-30f}, residual[THIRD_LANES * THIRD_FIELDS_SIZE];
        volatile float small = 1e-10f;
        if (third_add_source(1, 0, 1, source, residual) || residual[0] != source[0]) return 1;
        if (third_add_source(1, 0, small, source, residual) || residual[0] != 0) return 2;
        return small * source[0] == 0 ? 3 : 0;
      }]] .. "\n")
    h.ok(("%s%s -O2 -DTHIRD_KERNELS=THIRD_ONLY_ADD_SOURCE -I. ../flush.c third.c -lm && %s ./a.out")
      :format(planar, compiler, emulator))
  end

  it("flushes subnormal numbers to zero, and leaves the caller's mode as it was", function() flushes("cc", "") end)

  it("does so on 64-bit Arm, and passes its self-test there #arm", function()
    flushes("aarch64-linux-gnu-gcc -static", "qemu-aarch64")
    for _, place in ipairs({ second, piola }) do
      h.ok(place .. "aarch64-linux-gnu-gcc -static -O2 " .. strict .. " *.c -lm && qemu-aarch64 ./a.out")
    end
  end)

  it("compiles as C++17", function()
    for _, place in ipairs({ inside, piola }) do
      for _, compiler in ipairs({ "g++", "clang++" }) do
        h.ok(("%s%s -std=c++17 -fsyntax-only %s %s -xc++ *.c"):format(place, compiler, h.native, strict))
      end
    end
  end)

  it("passes its self-test as C++17 #all", function()
    for _, place in ipairs({ inside, piola }) do h.ok(place .. "g++ -std=c++17 -O2 -xc++ *.c && ./a.out") end
  end)

  it("takes the tuner's winners as its defaults", function()
    local path = folder .. "third/"
    local manifest = h.read(path .. "manifest.json")
    -- A broken default makes the winner known in advance.
    h.write(path .. "third.c", (h.read(path .. "third.c"):gsub("%+ amplitude %*",
      "+ (1 + THIRD_VARIANT) * amplitude *")))
    assert.equal(1, h.shell(planar .. "cc third*.c -lm && ./a.out").status)
    local result = h.ok({ h.wadg, "tune", "--kernels", path, "--only", "add_source", "--budget", 0.1, "--write" })
    assert.matches("^VARIANT=dense", result.out)
    assert.matches("#define THIRD_VARIANT 0\n", h.read(path .. "third_tuning.h"))
    assert.equal(0, h.decode(h.read(path .. "manifest.json")).parameters[1].default)
    local function without_defaults(text) return (text:gsub('"default": %d+', "")) end
    assert.equal(without_defaults(manifest), without_defaults(h.read(path .. "manifest.json")))
    h.ok(planar .. "cc third*.c -lm && ./a.out")

    h.write(path .. "manifest.json", (manifest:gsub("{", '{"default": 7,', 1)))
    h.ok({ h.wadg, "tune", "--kernels", path, "--only", "add_source", "--budget", 0.1, "--write" })
    local edited = h.decode(h.read(path .. "manifest.json"))
    assert.same({ 7, 0 }, { edited.default, edited.parameters[1].default })
  end)
end)
