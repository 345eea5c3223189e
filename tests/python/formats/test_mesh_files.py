"""Where other models' files hold their beds."""

import numpy as np
import pytest

from cche2d import InputError, read_mesh, read_terrain

GRID = "4 3\n0 0 0\n" + "ETA= 1 10 20 30 40\n" * 3
GRID += "".join(f"ETA= 1 {y} {y} {y} {y}\n" for y in (10, 20, 30))
CELLS = [[1, 2, 3], [5, 6, 7]]
MEANS = [[1, 1.5, 2.5, 3], [3, 3.5, 4.5, 5], [5, 5.5, 6.5, 7]]


def delft3d(folder, depths, **models):
    (folder / "a.grd").write_text(GRID)
    np.savetxt(folder / "a.dep", depths)
    for name, text in models.items():
        (folder / f"{name}.mdf").write_text(text)
    return read_mesh(folder / "a.grd")


def test_depths_are_at_centres_if_their_model_says_so(tmp_path):
    depths = np.pad(CELLS, 1, "edge")
    other = "Fildep = #b.dep#\nDpsopt = #DP#"
    assert (delft3d(tmp_path, depths, other=other).bed == -depths[:-1, :-1]).all()
    mesh = delft3d(tmp_path, depths, run="Fildep= #A.dep #\nDpsopt= #DP#")
    assert (-mesh.bed).tolist() == MEANS
    with pytest.raises(InputError, match="differ in Dpsopt"):
        delft3d(tmp_path, depths, other="Fildep = #a.dep#\nDpsopt = #MAX#")


def test_a_blank_first_row_and_column_show_depths_at_centres(tmp_path):
    depths = np.pad(CELLS, 1, constant_values=-999)
    assert (-delft3d(tmp_path, depths).bed).tolist() == MEANS
    depths[1, 1] = -999
    mesh = delft3d(tmp_path, depths)
    assert (mesh.active.sum(), mesh.active[0, 0]) == (5, False)
    assert mesh.bed[1, 1] == pytest.approx(-(2 + 5 + 6) / 3)


def test_a_grid_without_depths_needs_a_bed(tmp_path):
    (tmp_path / "a.grd").write_text(GRID)
    with pytest.raises(InputError, match="no .dep file.*bed="):
        read_mesh(tmp_path / "a.grd")


def test_a_2dm_file_may_have_its_levels_by_element(tmp_path):
    def read(first, second, z=0):
        nodes = enumerate([(0, 0), (10, 0), (10, 10), (0, 10), (20, 0)], 1)
        cards = ["MESH2D", f"E4Q 1 1 2 3 4 1 {first}", f"E3T 2 2 5 3 1 {second}"]
        cards += [f"ND {n} {x} {y} {z}" for n, (x, y) in nodes]
        (tmp_path / "a.2dm").write_text("\n".join(cards))
        return read_terrain(tmp_path / "a.2dm")([2, 12], [7, 3]).tolist()

    assert read("412.5", "-3") == [412.5, -3]
    assert read("412.5", "-3", z=7) == [7, 7]
    assert read("", "") == [0, 0]
    for doubtful in ("1", "2"), ("412.5", ""):
        with pytest.raises(InputError, match="by element"):
            read(*doubtful)
