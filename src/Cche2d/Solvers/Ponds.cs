namespace Cche2d.Solvers;

/// <summary>
/// The small bodies of water in a <see cref="Network"/>, each solved exactly. The multigrid's coarse columns
/// would join them to the river beside them, and in a very long step each would then cost an iteration.
/// </summary>
internal sealed class Ponds(Network network, FieldPool pool, Region region)
{
    /// <summary>A larger body is left to the multigrid, which is then the cheaper.</summary>
    private const int MostCells = 256;

    /// <summary>By cell: 0 until it is found, and then 1 + its place in <see cref="cells"/>.</summary>
    private readonly NativeList<int> places = pool.Sparse<int>(region.Layout.PaddedLength);

    /// <summary>Body after body, each breadth first, which makes its matrix a narrow band.</summary>
    private readonly NativeList<int> cells = pool.Sparse<int>(region.Layout.PaddedLength);

    /// <summary>Ponds that find no room here or in the list are left to the multigrid too.</summary>
    private readonly NativeList<double> entries = pool.Sparse<double>(2 * region.Layout.PaddedLength);

    private readonly NativeList<Pond> ponds = pool.Sparse<Pond>(region.Layout.PaddedLength / 8);
    private int cellCount;
    private int entryCount;
    private int pondCount;

    private ReadOnlySpan<Pond> All => ponds.Slice(0, pondCount);

    public void Clear()
    {
        foreach (int cell in cells.Slice(0, cellCount))
        {
            places[cell] = 0;
        }

        (cellCount, entryCount, pondCount) = (0, 0, 0);
    }

    /// <summary>Finds and factorises the ponds of the network's present coefficients.</summary>
    public void Find()
    {
        foreach (var (start, end) in region.Stretches)
        {
            for (nint block = start; block < end; block += Wide.Count)
            {
                Wide isLinked = network.Arriving(block) > network.Storage[block];
                for (int lane = 0; lane < Wide.Count; lane++)
                {
                    int cell = (int)block + lane;
                    if (isLinked[lane] != 0 && places[cell] == 0 && network.Storage.At(cell) > 0)
                    {
                        AddBody(cell);
                    }
                }
            }
        }
    }

    /// <summary>Hides the ponds from other solvers, or shows them again: the storage changes sign.</summary>
    public void ToggleHidden()
    {
        foreach (var pond in All)
        {
            foreach (int cell in CellsOf(pond))
            {
                network.Storage.At(cell) *= -1;
            }
        }
    }

    /// <summary>Completes a result that is 0 in the ponds, with the water round them held at it.</summary>
    public void Solve(Field residual, Field result)
    {
        Span<double> x = stackalloc double[MostCells];
        foreach (var pond in All)
        {
            var members = CellsOf(pond);
            for (int n = 0; n < members.Length; n++)
            {
                double fed = pond.IsFed ? -network.Outflow(result, members[n])[0] : 0;
                x[n] = residual.At(members[n]) + fed;
            }

            MatrixOf(pond).Solve(x);
            for (int n = 0; n < members.Length; n++)
            {
                result.At(members[n]) = x[n];
            }
        }
    }

    private void AddBody(int seed)
    {
        int first = cellCount;
        int band = Spread(seed);
        int size = cellCount - first;
        if (size is 1 or > MostCells || pondCount == ponds.Length)
        {
            return;
        }

        int length = BandMatrix.Length(size, band);
        if (length <= entries.Length - entryCount)
        {
            entries.Slice(entryCount, length).Clear();
            ponds[pondCount] = Factorise(new Pond(first, size, band, entryCount));
            pondCount++;
            entryCount += length;
        }
    }

    /// <summary>
    /// Follows the links that outweigh storage both ways, which those of a film that drains into a pond do
    /// not. Returns the band of the body's matrix.
    /// </summary>
    private int Spread(int seed)
    {
        var (west, south) = (network.West, network.South);
        int band = 0;
        int next = cellCount;
        for (Include(seed); next < cellCount; next++)
        {
            int cell = cells[next];
            Follow(west.BothWays(cell), cell - west.Step);
            Follow(west.BothWays(cell + west.Step), cell + west.Step);
            Follow(south.BothWays(cell), cell - south.Step);
            Follow(south.BothWays(cell + south.Step), cell + south.Step);
            band = Math.Max(band, cellCount - 1 - next);
        }

        return band;
    }

    [MethodImpl(AggressiveInlining)]
    private void Follow(double link, nint neighbour)
    {
        double storage = network.Storage.At(neighbour);
        if (places[neighbour] == 0 && storage > 0 && link > storage)
        {
            Include((int)neighbour);
        }
    }

    [MethodImpl(AggressiveInlining)]
    private void Include(int cell)
    {
        cells[cellCount++] = cell;
        places[cell] = cellCount;
    }

    /// <summary>A weak link that falls outside the band counts as one to held water.</summary>
    private Pond Factorise(Pond pond)
    {
        bool isFed = false;
        var matrix = MatrixOf(pond);
        var members = CellsOf(pond);
        for (int row = 0; row < members.Length; row++)
        {
            matrix[row, row] = network.Storage.At(members[row]);
            for (int side = 0; side < 4; side++)
            {
                var (neighbour, sent, received) = network.Link(members[row], side);
                int column = network.Storage.At(neighbour) > 0 ? places[neighbour] - 1 - pond.FirstCell : -1;
                matrix[row, row] += sent;
                if (column >= 0 && Math.Abs(column - row) <= pond.Band)
                {
                    matrix[row, column] = -received;
                }
                else
                {
                    isFed |= received > 0;
                }
            }
        }

        matrix.Factorise();
        return pond with { IsFed = isFed };
    }

    private ReadOnlySpan<int> CellsOf(Pond pond) => cells.Slice(pond.FirstCell, pond.Size);

    private BandMatrix MatrixOf(Pond pond) =>
        new(entries.Slice(pond.FirstEntry, BandMatrix.Length(pond.Size, pond.Band)), pond.Size, pond.Band);

    /// <param name="IsFed">Whether any link outside its matrix leads into it.</param>
    private readonly record struct Pond(int FirstCell, int Size, int Band, int FirstEntry, bool IsFed = true);
}
