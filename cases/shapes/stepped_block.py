"""Prints stepped_block.stl: a side view with three steps and a slope, drawn out to a width."""

Point = tuple[int, int, int]

# In millimetres, anticlockwise in (x, z).
OUTLINE = [(0, 0), (160, 0), (160, 16), (108, 16), (100, 28), (60, 28), (52, 48), (0, 48)]
HALF_WIDTH = 32
# The ends are cut into triangles between these corners.
END_TRIANGLES = [(0, 1, 3), (1, 2, 3), (0, 3, 5), (3, 4, 5), (0, 5, 6), (0, 6, 7)]


def triangles() -> list[list[Point]]:
    near = [(x, -HALF_WIDTH, z) for x, z in OUTLINE]
    far = [(x, HALF_WIDTH, z) for x, z in OUTLINE]
    found = [[near[n] for n in corners] for corners in END_TRIANGLES]
    found += [[far[n] for n in reversed(corners)] for corners in END_TRIANGLES]
    for n in range(len(OUTLINE)):
        found += [[near[n], near[n - 1], far[n - 1]], [near[n], far[n - 1], far[n]]]
    return found


if __name__ == "__main__":
    print("solid A block with three steps, in millimetres")
    for triangle in triangles():
        corners = "".join(f"  vertex {x} {y} {z}\n" for x, y, z in triangle)
        print(f"facet normal 0 0 0\n outer loop\n{corners} endloop\nendfacet")
    print("endsolid")
