"""The library leaves its host's process as it was, and keeps within its limits."""

import sys
from pathlib import Path

import pytest
from programs import RIVER, TESTS, in_child, output_of

import cche2d

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="uses glibc and /proc")


def test_a_host_keeps_its_traps_and_handlers_and_gets_the_same_bits(tmp_path):
    library, host = Path(cche2d.library_path()), tmp_path / "host"
    linked = library, f"-Wl,-rpath,{library.parent}", "-lm"
    source = TESTS / "hosts/guest.c"
    output_of("cc", source, "-I", cche2d.include_dir(), *linked, "-o", host)
    assert output_of(host, RIVER, "odd") == output_of(host, RIVER)


def test_a_subgrid_or_records_that_would_not_fit_are_refused():
    in_child(
        """
        import resource

        model = basin((400, 400))
        pages = int(open("/proc/self/statm").read().split()[0])
        limit = pages * resource.getpagesize() + 500_000_000
        resource.setrlimit(resource.RLIMIT_AS, (limit, resource.RLIM_INFINITY))
        # Two arrays of 400² × 30² doubles are 2.3 GB, and the tables add 0.3 GB.
        with pytest.raises(cche2d.InputError, match=r"30 × 30.* 2\\.6.*fewer samples"):
            cche2d.Model(model.mesh, subgrid=cche2d.Subgrid(lambda x, y: 0 * x, 30))
        # 5 fields at 401² nodes, 201 times.
        with pytest.raises(cche2d.InputError, match="1.3 GB.*memory"):
            model.run(200, every=1)
        """
    )
