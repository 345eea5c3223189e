using Cche2d.Flow;
using Cche2d.Flow.Boundaries;
using Cche2d.Flow.Scalars;
using Cche2d.Transport;

namespace Cche2d.Sediment;

/// <summary>Chapter 6 of the report as a list of stages, which follow each step of the flow.</summary>
internal sealed class SedimentTransport
{
    private readonly FieldPool pool;
    private readonly Sweep sweep;
    private readonly FlowSolver solver;
    private readonly BoundarySet boundaries;
    private readonly BedShear shear;
    private readonly SpiralFlow? spiral;
    private readonly BedLoad? bedLoad;
    private readonly Exner? exner;
    private readonly Sliding? sliding;

    /// <param name="water">Called only if there is suspended load.</param>
    public SedimentTransport(
        FlowFields flow, FieldPool pool, Sweep sweep, FlowSolver solver, BoundarySet boundaries, VelocityGradient gradient,
        TransportAssembly transport, Func<WaterMovement> water, SedimentOptions options)
    {
        (this.pool, this.sweep, this.solver, this.boundaries, Options) = (pool, sweep, solver, boundaries, options);
        (Bed, shear, Clock) = (new(flow, pool, sweep, options), new(flow, pool, sweep, options), new(options.MorphologicalFactor, options.StartTime));
        if (options.BedLoad is not null)
        {
            spiral = options.BedLoad.Curvature is { } source ? new(flow, pool, sweep, transport, new(flow, pool, sweep, gradient, source)) : null;
            bedLoad = new(flow, pool, sweep, shear, options);
            exner = new(flow, pool, sweep, bedLoad, shear, Bed, boundaries, options.Grains.Density);
        }

        Suspension = options.Suspension is null ? null : new(flow, pool, sweep, water(), shear, Bed, options);
        sliding = options.Sliding ? new(flow, pool, sweep, Bed, options.ReposeSlope) : null;
        Ledger = new("sediment", () => Bed.Gain() + (Suspension?.Scalar.Total() ?? 0) / options.Grains.Density);
    }

    public SedimentOptions Options { get; }

    public MovingBed Bed { get; }

    public BedClock Clock { get; }

    public Suspension? Suspension { get; }

    public Ledger Ledger { get; }

    private double ThinDepth => 0.2 * solver.Water.MeanDepth;

    /// <summary>Finds what a finished flow step could carry. Returns how many times too long it is for the bed, or 0.</summary>
    /// <param name="courant">The most cells that the water crossed in it.</param>
    public double Judge(StepPlan plan, bool isSteady, double courant)
    {
        if (isSteady && Suspension is null)
        {
            return 0;
        }

        shear.Update();
        var pace = Suspension?.Update(ThinDepth) ?? default;
        return isSteady ? 0 : Clock.Excess(plan, pace + (bedLoad?.Update(ThinDepth, spiral?.Advance(courant)) ?? default));
    }

    /// <summary>Follows a step that stands. A steady run holds the bed.</summary>
    public void Advance(StepPlan plan, bool isSteady)
    {
        double factor = isSteady ? 0 : Clock.Advance(plan), bedTime = factor * plan.Duration;

        // The budget runs on the bed's clock, and on the flow's while the bed is held.
        double booked = factor > 0 ? factor : 1;
        var (inflow, outflow, pickedUp) = Suspension?.Advance(plan, isSteady, factor) ?? default;
        double rolledIn = isSteady || exner is null ? 0 : plan.Duration * exner.Advance(plan, bedTime, booked * plan.Duration, Ledger);
        Ledger.BookCrossing(booked * inflow);
        Ledger.BookCrossing(-booked * outflow);

        // The store in suspension is not scaled by the factor, and a held bed gives and takes without changing.
        Ledger.BookSource((1 - booked) * (inflow - outflow + pickedUp) + (factor - booked) * (rolledIn - pickedUp));
        if (factor > 0)
        {
            Ledger.HoldBack(Bed.FollowAtOutlets(boundaries.Open));
            Clock.Observe(Bed.LargestMove(ThinDepth), bedTime);
            sliding?.Relax();
            Bed.Publish();
            boundaries.FollowBed();
        }
    }

    /// <summary>One component of the present bed load by node (m²/s), in scratch that the next call reuses.</summary>
    public Field ReadBedLoad(bool alongY)
    {
        var result = pool.Shared(0);
        if (bedLoad is null)
        {
            sweep.Run(new Clear(result));
            return result;
        }

        solver.Diagnose();
        shear.Update();
        bedLoad.Update(ThinDepth, spiral?.Read());
        sweep.Run(new WriteBedLoad(bedLoad, exner!.Shortfall, alongY, result));
        return result;
    }

    /// <summary>The present c_e by node (kg/m³).</summary>
    public Field ReadEquilibrium()
    {
        solver.Diagnose();
        shear.Update();
        Suspension!.Update(ThinDepth);
        return Suspension.Scalar.Exchange.Target;
    }

    /// <summary>What is named "bed." outlives a change of the sediment's settings.</summary>
    public void Visit(IStateVisitor visitor)
    {
        visitor.Visit("bed.change", Bed.Change);
        visitor.Visit("sediment.hard_bed", Bed.Hard);
        Clock.Visit(visitor);
        Ledger.Visit(visitor);
        spiral?.Visit(visitor);
        if (exner is not null && Bed.IsHard)
        {
            visitor.Visit("sediment.shortfall", exner.Shortfall);
        }

        if (Suspension is not null)
        {
            visitor.Visit("concentration", Suspension.Scalar.Values);
        }
    }

    private readonly struct WriteBedLoad(BedLoad load, Field shortfall, bool alongY, Field result) : IKernel
    {
        [MethodImpl(AggressiveInlining)]
        public void Apply(nint k) => result[k] = (1 - shortfall[k]) * (alongY ? load.At(k).Y : load.At(k).X);
    }
}
