namespace Cche2d.Solvers;

/// <summary>
/// An approximate inverse of a <see cref="Network"/>: a multigrid cycle, and in very long steps two things
/// that it cannot see. One is the <see cref="Ponds"/>. The other is the rise of a whole river together with
/// its outlet's junction, which the cycle takes as held; that is deflated (Nicolaides 1987).
/// </summary>
internal sealed class Preconditioner(Network network, FieldPool pool, Sweep sweep, Func<Field> newField)
{
    /// <summary>From this reach on, the two save more cycles than they cost (cells).</summary>
    private const double LongReach = 300;

    private readonly Multigrid multigrid = new(network, pool, sweep);
    private readonly Ponds ponds = new(network, pool, sweep.Region);

    /// <summary>1 in the cells that flowing water links, ponds apart.</summary>
    private readonly Field river = newField();

    /// <summary>The matrix times <see cref="river"/>.</summary>
    private readonly Field riverImage = newField();

    /// <summary>What a unit rise of the river stores and lets out (m²); 0 if it is not deflated.</summary>
    private double uptake;

    /// <inheritdoc cref="INetworkSolver.Prepare"/>
    public void Prepare(double reach)
    {
        bool deflates = reach > LongReach && !network.Junctions.IsEmpty;
        ponds.Clear();
        if (reach > LongReach)
        {
            ponds.Find();
        }

        ponds.ToggleHidden();
        multigrid.Prepare(reach);
        if (deflates)
        {
            sweep.Run(new MarkRiver(network, river));
        }

        ponds.ToggleHidden();
        uptake = deflates ? network.Multiply(sweep, river, riverImage, other: river).Sum : 0;
    }

    /// <summary>Approximates A⁻¹ residual. <paramref name="size"/> is the residual's norm.</summary>
    public void Apply(Field residual, double size, Field result, Field scratch)
    {
        if (!(uptake > 0))
        {
            Cycle(residual, size, result);
            return;
        }

        double rise = sweep.Reduce(new Dot(residual, river)).Sum / uptake;
        sweep.Run(new AddMultiple(residual, -rise, riverImage, scratch));
        Cycle(scratch, size, result);
        sweep.Run(new AddMultiple(result, rise, river, result));
    }

    private void Cycle(Field residual, double size, Field result)
    {
        multigrid.Apply(residual, size, result);
        ponds.Solve(residual, result);
    }

    private readonly struct MarkRiver(Network network, Field river) : IKernel
    {
        [MethodImpl(AggressiveInlining)]
        public void Apply(nint k) =>
            river[k] = (network.Storage[k] > 0) & (network.Arriving(k) > network.Storage[k]) & Wide.One;
    }

    private readonly struct AddMultiple(Field first, double factor, Field second, Field sum) : IKernel
    {
        [MethodImpl(AggressiveInlining)]
        public void Apply(nint k) => sum[k] = first[k] + factor * second[k];
    }
}
