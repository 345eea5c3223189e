using Cche2d.Flow.Boundaries;
using Cche2d.Flow.Friction;
using Cche2d.Flow.MassBalance;
using Cche2d.Flow.Momentum;
using Cche2d.Flow.State;
using Cche2d.Flow.Structures;
using Cche2d.Flow.Surface;
using Cche2d.Flow.TimeMarching;
using Cche2d.Flow.WetDry;
using Cche2d.Transport;

namespace Cche2d.Flow;

/// <summary>
/// The report's velocity-correction step (3.18 to 3.23) as a list of stages. A step is Save, then
/// Begin, one or more passes and Finish, then Accept or Restore.
/// </summary>
internal sealed class FlowSolver
{
    private readonly FlowFields flow;
    private readonly FieldPool pool;
    private readonly Sweep sweep;
    private readonly BoundarySet boundaries;
    private readonly BedFriction friction;
    private readonly VelocityGradient gradient;
    private readonly Closure? closure;
    private readonly WetRegion region;
    private readonly Wetting wetting;
    private readonly FrontGuess frontGuess;
    private readonly Continuity continuity;
    private readonly Extrapolation extrapolation;
    private readonly MomentumEquation momentum;
    private readonly EdgeFluxes fluxes;
    private readonly BoreViscosity bores;
    private readonly SurfaceCorrection correction;
    private readonly StillWater stillWater;
    private readonly Field output;
    private readonly Field lastMove;
    private long passesBefore;

    /// <param name="closure">Null for no viscosity at all.</param>
    public FlowSolver(
        FlowFields flow,
        FieldPool pool,
        Sweep sweep,
        BoundarySet boundaries,
        StructureSet structures,
        BedFriction friction,
        VelocityGradient gradient,
        Closure? closure,
        TransportOptions options
    )
    {
        this.flow = flow;
        this.pool = pool;
        this.sweep = sweep;
        this.boundaries = boundaries;
        Structures = structures;
        this.friction = friction;
        this.gradient = gradient;
        this.closure = closure;
        region = new WetRegion(flow, pool, sweep);
        stillWater = new StillWater(flow, pool, sweep, boundaries.InnerCells());
        FindSupplies();
        wetting = new Wetting(flow, sweep);
        frontGuess = new FrontGuess(flow, pool, sweep, region);
        continuity = new Continuity(flow, sweep, structures.Conduits);
        extrapolation = new Extrapolation(flow, sweep, continuity);

        var transport = new TransportAssembly(
            flow.Geometry,
            pool,
            sweep,
            options,
            TransportLifetimes.Momentum
        );
        MomentumTerms = new MomentumTerms(flow, pool, transport);
        if (flow.Subgrid is { } subgrid)
        {
            MomentumTerms.AddToFaces(new ResolvedAdvection(transport.Xi, transport.Eta, subgrid.Resolved));
        }
        if (flow.Geometry.Barriers is { } barriers)
        {
            MomentumTerms.AddToFaces(new CloseSplitFaces(transport.Xi, transport.Eta, barriers.Whole));
        }

        structures.AddTo(MomentumTerms, pool);
        var stress = closure is null ? null : new ViscousStress(flow, pool, gradient, closure);
        momentum = new MomentumEquation(flow, pool, sweep, MomentumTerms, boundaries, structures, stress);
        fluxes = new EdgeFluxes(flow, sweep);
        bores = new BoreViscosity(flow, pool, sweep);
        correction = new SurfaceCorrection(
            flow,
            pool,
            sweep,
            boundaries.Junctions,
            structures,
            options.AlwaysSip
        );
        lastMove = pool.Scratch();
        output = pool.Temporary(Phase.Output);
    }

    public StructureSet Structures { get; }

    /// <summary>Where processes add their forces.</summary>
    public MomentumTerms MomentumTerms { get; }

    /// <summary>The water at the start of the step.</summary>
    public WaterExtent Water { get; private set; }

    public long Passes { get; private set; }

    public long MomentumIterations { get; private set; }

    public long SurfaceIterations { get; private set; }

    /// <summary>Takes up a depth, velocity or bed that was set from outside.</summary>
    public void Restart(double time)
    {
        stillWater.WakeAll();
        sweep.Region.Fill();
        boundaries.Restart(time);
        Diagnose();
        wetting.StopDryNodes();
        extrapolation.Settle();
        boundaries.ConstrainVelocity();
        fluxes.SetFromVelocity();
        boundaries.Restart(time);
        Structures.Restart(time);
        closure?.Restart();
        sweep.Run(new KeepDeepest(flow));
    }

    public void Visit(IStateVisitor visitor)
    {
        flow.Visit(visitor);
        boundaries.Visit(visitor.ResetBy("boundaries"));
        Structures.Visit(visitor.ResetBy("structures"));
        closure?.Visit(visitor.OptionalAfter("turbulence"));
        stillWater.Visit(visitor);
        bores.Visit(visitor);
        Passes = visitor.Visit("passes", Passes);
        MomentumIterations = visitor.Visit("momentum_iterations", MomentumIterations);
        SurfaceIterations = visitor.Visit("surface_iterations", SurfaceIterations);
    }

    /// <summary>Lets the water that is exactly at rest sleep, unless it has a viscosity even so.</summary>
    public void PutStillWaterToSleep()
    {
        if (closure?.VanishesAtRest != false && flow.Sources is null && Structures.All.IsEmpty)
        {
            stillWater.PutToSleep();
        }
    }

    /// <summary>Must precede anything that can stir water from afar.</summary>
    public void WakeStillWater() => stillWater.WakeAll();

    /// <summary>Where processes add and take water. It is made on first use.</summary>
    public CellSources OpenSources()
    {
        WakeStillWater();
        return flow.Sources ??= new CellSources(flow, pool, sweep);
    }

    /// <summary>Must follow a change in where water can arrive from outside.</summary>
    public void FindSupplies()
    {
        var ofSources = flow.Sources?.Footprints.SelectMany(cells => cells()) ?? [];
        region.Pin(boundaries.InnerCells().Concat(Structures.ConduitEnds()).Concat(ofSources));
    }

    /// <summary>
    /// Closes whatever a loaded state had open and this model has not. A restart must follow.
    /// </summary>
    public void SealWalls() => extrapolation.SealWalls();

    /// <summary>u* by node (m/s), in scratch that the next call reuses.</summary>
    public Field ShearVelocity()
    {
        Diagnose();
        sweep.Run(new WriteShearVelocity(flow, output));
        return output;
    }

    /// <summary>ν_t by node (m²/s), in scratch that the next call reuses.</summary>
    public Field EddyViscosity()
    {
        Diagnose();
        WriteEddyViscosity(output);
        return output;
    }

    /// <summary>For the nodes as the last pass or <see cref="Diagnose"/> left them.</summary>
    public void WriteEddyViscosity(Field viscosity)
    {
        if (closure is null)
        {
            sweep.Run(new Clear(viscosity));
            return;
        }

        if (closure.UsesGradient)
        {
            gradient.Update();
        }

        closure.Compute(viscosity, added: 0);
    }

    public void Save()
    {
        sweep.Team.Review(sweep.Region.Size);
        flow.Now.CopyTo(flow.Start, sweep);
        boundaries.Save();
        closure?.Save();
        region.Update(dropDry: true);
        Water = WaterExtent.Of(flow, sweep);
    }

    public void Begin(StepPlan plan)
    {
        passesBefore = Passes;
        stillWater.Wake(plan);
        boundaries.BeginInflow(plan);
        Structures.Begin(plan);

        extrapolation.Advance(plan);
        bores.Begin(plan);
        if (plan.PredictorShare > 0)
        {
            boundaries.Predict(plan.StartTime + plan.PredictorShare * plan.Duration);
        }
    }

    /// <summary>
    /// One outer iteration. Returns how far it moved the flow; not finite if the step has failed.
    /// </summary>
    public PassChange Pass(StepPlan plan)
    {
        double tau = plan.ImplicitTime;
        Passes++;
        int pass = (int)(Passes - passesBefore);
        region.Update(dropDry: false);
        frontGuess.Precede(pass, plan);
        boundaries.ShareInflow();
        Diagnose();
        wetting.StopDryNodes();
        boundaries.ConstrainVelocity();
        boundaries.AimLevels(plan);
        bool isFirst = pass == 1;
        Structures.Prepare(plan, isFirst);
        int momentumIterations = momentum.Predict(plan);
        Structures.SetFluxes(plan);
        correction.Assemble(fluxes, bores, plan);
        boundaries.SetCorrection(correction.Values, tau);
        int surfaceIterations = correction.Solve(Water, plan, isFirst);
        if (momentumIterations < 0 || surfaceIterations < 0)
        {
            return PassChange.Failed;
        }

        MomentumIterations += momentumIterations;
        SurfaceIterations += surfaceIterations;
        fluxes.Correct(correction.Values, tau, boundaries.Walls);
        Structures.Correct(correction.Values, plan);
        boundaries.ConstrainVelocity();
        boundaries.ApplyCorrection(correction.Values);
        var change = sweep.Reduce(
            new CorrectLevel(flow, correction.Values, Water.TypicalDepth, plan, lastMove, pass)
        );
        return new PassChange(
            OfPass: Math.Sqrt(change.Sum),
            OfStep: Math.Sqrt(change.SecondSum),
            Largest: change.Maximum,
            OfOutlets: boundaries.Mismatch,
            OfVelocity: momentum.Change
        );
    }

    /// <summary>
    /// Sets the depth from the fluxes, and brings the turbulence along. False if the step has failed.
    /// </summary>
    public bool Finish(StepPlan plan)
    {
        bores.Finish(plan);
        continuity.Move(isPast: false, plan.ImplicitTime);
        return closure?.Advance(plan.Duration) ?? true;
    }

    public void Accept(StepPlan plan)
    {
        boundaries.Accept(plan);
        Structures.Accept(plan);
        extrapolation.Remember(plan);
        bores.Accept(plan);

        // What a boundary imposes is no rate to extrapolate.
        boundaries.Walls.Project(flow.PastAcceleration);
        sweep.Run(new KeepDeepest(flow));
    }

    public void Restore(bool clearScratch)
    {
        flow.Start.CopyTo(flow.Now, sweep);
        boundaries.Restore();
        closure?.Restore();
        if (clearScratch)
        {
            pool.ClearScratch();
        }
    }

    public void ForgetMaxDepth()
    {
        sweep.Region.Fill();
        sweep.Run(new Copy(flow.Now.Depth, flow.MaxDepth));
        flow.Sheet?.ForgetPeaks();
    }

    public void ForgetFluxes()
    {
        sweep.Run(new Copy(flow.Xi.Flux, flow.Xi.PastFlux), new Copy(flow.Eta.Flux, flow.Eta.PastFlux));
        Structures.ForgetFluxes();
    }

    /// <summary>The active cell whose depth the present fluxes change fastest.</summary>
    public nint FindWorstCell()
    {
        var geometry = flow.Geometry;
        nint worst = -1;
        double worstRate = -1;
        nint end = geometry.Layout.Index(geometry.Layout.Rows, 0);
        for (nint k = 0; k < end; k++)
        {
            double area = geometry.CellArea.At(k);
            if (area > 0)
            {
                double rate = Math.Abs(geometry.Outflow(flow.Xi.Flux, flow.Eta.Flux, k)[0]) / area;
                rate = double.IsNaN(rate) ? double.PositiveInfinity : rate;
                if (rate > worstRate)
                {
                    worst = k;
                    worstRate = rate;
                }
            }
        }

        return worst;
    }

    /// <summary>Brings the nodes' depth, slope and drag up to date with the surface.</summary>
    public void Diagnose()
    {
        wetting.Update();
        boundaries.CompleteNodes();
        friction.UpdateDrag(sweep);
    }

    private readonly struct KeepDeepest(FlowFields flow) : IKernel
    {
        [MethodImpl(AggressiveInlining)]
        public void Apply(nint k) => flow.MaxDepth[k] = Max(flow.MaxDepth[k], flow.Now.Depth[k]);
    }

    private readonly struct WriteShearVelocity(FlowFields flow, Field to) : IKernel
    {
        [MethodImpl(AggressiveInlining)]
        public void Apply(nint k) => to[k] = flow.ShearVelocity(k);
    }
}
