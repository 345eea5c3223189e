namespace Cche2d.Solvers;

/// <summary>
/// Unknowns outside a <see cref="Network"/>'s grid, each linked to some of its cells, such as the level of an
/// outlet. A junction's own row, (storage + Σ back) y = source + Σ sent x, is eliminated exactly. The network
/// holds the same links, as links to ghost cells.
/// </summary>
/// <param name="capacity">The most links that there can be.</param>
internal sealed class Junctions(int capacity)
{
    private readonly Branch[] branches = new Branch[capacity];
    private readonly Junction[] junctions = new Junction[capacity];
    private int branchCount;
    private int junctionCount;

    public bool IsEmpty => junctionCount == 0;

    private ReadOnlySpan<Junction> All => junctions.AsSpan(0, junctionCount);

    public void Clear()
    {
        branchCount = 0;
        junctionCount = 0;
    }

    /// <summary>Adds a link to the junction that is completed next.</summary>
    /// <param name="sent">What a unit value in the cell sends to the ghost cell.</param>
    /// <param name="back">What one in the ghost cell sends back.</param>
    /// <param name="offset">The ghost cell's value less the junction's.</param>
    public void Link(nint cell, nint ghost, double sent, double back, double offset) =>
        branches[branchCount++] = new Branch(cell, ghost, sent, back, offset);

    /// <summary>Makes a junction of the links since the last, if there are any.</summary>
    public void Complete(double storage, double source)
    {
        int first = junctionCount > 0 ? junctions[junctionCount - 1].Branches.End.Value : 0;
        double diagonal = storage;
        foreach (var branch in branches.AsSpan(first..branchCount))
        {
            diagonal += branch.Back;
            source -= branch.Back * branch.Offset;
        }

        if (branchCount > first)
        {
            double inverse = diagonal > 0 ? 1 / diagonal : 0;
            junctions[junctionCount++] = new Junction(first..branchCount, inverse, source);
        }
    }

    /// <summary>Gives the ghost cells the values that go with those of the grid.</summary>
    public void SetGhosts(Field x)
    {
        foreach (var junction in All)
        {
            double value = junction.InverseDiagonal * (junction.Source + Pull(junction, x));
            foreach (var branch in branches.AsSpan(junction.Branches))
            {
                x.At(branch.Ghost) = branch.Offset + value;
            }
        }
    }

    /// <summary>Gives the ghost cells the changes that go with a change of the grid's values.</summary>
    public void SetGhostChanges(Field change)
    {
        foreach (var junction in All)
        {
            double value = junction.InverseDiagonal * Pull(junction, change);
            foreach (var branch in branches.AsSpan(junction.Branches))
            {
                change.At(branch.Ghost) = value;
            }
        }
    }

    public void ClearGhosts(Field change)
    {
        foreach (var branch in branches.AsSpan(0, branchCount))
        {
            change.At(branch.Ghost) = 0;
        }
    }

    /// <summary>Adds what the junctions send back to the cells after a change of x.</summary>
    public void AddReturn(Field change, Field to)
    {
        foreach (var junction in All)
        {
            double value = junction.InverseDiagonal * Pull(junction, change);
            foreach (var branch in branches.AsSpan(junction.Branches))
            {
                to.At(branch.Cell) += branch.Back * value;
            }
        }
    }

    /// <summary>Σ sent x.</summary>
    private double Pull(Junction junction, Field x)
    {
        double sum = 0;
        foreach (var branch in branches.AsSpan(junction.Branches))
        {
            sum += branch.Sent * x.At(branch.Cell);
        }

        return sum;
    }

    private readonly record struct Branch(nint Cell, nint Ghost, double Sent, double Back, double Offset);

    private readonly record struct Junction(Range Branches, double InverseDiagonal, double Source);
}
