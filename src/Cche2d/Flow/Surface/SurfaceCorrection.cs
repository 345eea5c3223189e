using Cche2d.Flow.State;
using Cche2d.Flow.TimeMarching;
using Cche2d.Solvers;

namespace Cche2d.Flow.Surface;

/// <summary>
/// The surface correction η′ (3.23), as a balance of each cell's volume over the implicit time τ:
/// A max(η + η′ − z, 0) − A h_base + τ Σ F* + Σ link (η′ − η′_neighbour) = 0.
/// Newton's method, started with every cell wet, settles which cells run dry (Casulli 2009).
/// </summary>
internal sealed class SurfaceCorrection
{
    private const int MaxNewtonIterations = 4;

    /// <summary>A dry cell keeps this share of its storage, so that the matrix stays regular.</summary>
    private const double DryStorage = 1e-3;

    /// <summary>The residual falls by at least this factor.</summary>
    private const double LeastReduction = 0.03;

    /// <summary>It never needs to fall by more than this one.</summary>
    private const double MostReduction = 1e-9;

    /// <summary>The root-mean-square residual allowed, as a share of the mean depth.</summary>
    private const double DepthTolerance = 3e-5;

    /// <summary>
    /// The long steps of an unsteady run have a larger error of their own, and relax both limits by this
    /// factor.
    /// </summary>
    private const double LongStepSlack = 5;

    /// <summary>The share of storage and links that is trusted to damp the lag of edge depths.</summary>
    private const double TrustedShare = 0.75;

    private readonly FlowFields flow;
    private readonly Sweep sweep;
    private readonly Network network;
    private readonly INetworkSolver solver;
    private readonly Field imbalance;
    private readonly Field underRelaxation;
    private readonly Field residual;

    public SurfaceCorrection(
        FlowFields flow,
        FieldPool pool,
        Sweep sweep,
        Junctions junctions,
        bool alwaysSip
    )
    {
        this.flow = flow;
        this.sweep = sweep;
        imbalance = pool.Temporary(Phase.EdgeFluxes | Phase.SurfaceSolve);
        underRelaxation = pool.Temporary(Phase.EdgeFluxes | Phase.SurfaceSolve);
        residual = OfSolve();
        Values = pool.Temporary(Phase.EdgeFluxes | Phase.SurfaceSolve | Phase.Correction);
        network = new Network(storage: OfSolve(), flow.Xi.Link, flow.Eta.Link, flow.Geometry.Stride)
        {
            Junctions = junctions,
        };
        solver = alwaysSip
            ? new SipNetworkSolver(network, sweep, OfSolve)
            : new ConjugateGradients(network, pool, sweep, direction: OfSolve(), work: OfSolve());

        Field OfSolve() => pool.Temporary(Phase.SurfaceSolve);
    }

    /// <summary>η′ by cell (m). Level boundaries set their ghost cells between Assemble and Solve.</summary>
    public Field Values { get; }

    /// <summary>Sets the provisional fluxes, and the imbalance that they leave.</summary>
    public void Assemble(EdgeFluxes fluxes, double tau)
    {
        fluxes.Predict(tau, new Balance(flow, network, imbalance, underRelaxation, Values, tau));
        flow.Sources?.Balance(imbalance, tau);
    }

    /// <summary>Returns the solver's iterations, or −1 if it met a number that is not finite.</summary>
    public int Solve(WaterExtent water, StepPlan plan)
    {
        var kernel = new Residual(flow, network, imbalance, underRelaxation, Values, residual);
        network.Junctions.SetGhosts(Values);
        double size = sweep.Reduce(kernel).Sum;
        double target = Target(size, water, plan);
        int iterations = 0;
        for (int newton = 0; newton < MaxNewtonIterations && size > target && double.IsFinite(size); newton++)
        {
            if (newton == 0)
            {
                solver.Prepare(plan.Theta * plan.WaveCourant);
            }

            iterations += solver.Improve(Values, residual, flow.Geometry.CellArea, target);
            network.Junctions.SetGhosts(Values);
            size = sweep.Reduce(kernel).Sum;
        }

        return double.IsFinite(size) ? iterations : -1;
    }

    /// <summary>The sum of squared residuals at which to stop, given the first such sum (m²).</summary>
    private static double Target(double size, WaterExtent water, StepPlan plan)
    {
        double relative = LeastReduction * LeastReduction * size;
        double absolute = water.Cells * Math.Pow(DepthTolerance * water.MeanDepth, 2);
        double slack = plan.IsShort || plan.IsSteady ? 1 : LongStepSlack * LongStepSlack;
        double floor = MostReduction * MostReduction * size + 1e-60;
        return Math.Max(floor, slack * Math.Min(relative, absolute));
    }

    /// <summary>
    /// Edge depths lag by a pass. In a thin cell that is flushed more than once in a step, they would
    /// oscillate between full and empty; so the part of the outflow's response to the cell's own level that
    /// storage and links do not outweigh is added to the diagonal, which under-relaxes η′.
    /// </summary>
    private readonly struct Balance(
        FlowFields flow,
        Network network,
        Field imbalance,
        Field underRelaxation,
        Field correction,
        double tau
    ) : IKernel
    {
        [MethodImpl(AggressiveInlining)]
        public void Apply(nint k)
        {
            var geometry = flow.Geometry;
            var xi = flow.Xi.Swept;
            var eta = flow.Eta.Swept;
            var area = geometry.CellArea[k];
            Wide leavingByXi = Positive(xi[k + 1]) + Positive(-xi[k]);
            Wide leavingByEta = Positive(eta[k + geometry.Stride]) + Positive(-eta[k]);
            Wide leaving = leavingByXi + leavingByEta;
            Wide outflow = geometry.Outflow(flow.Xi.Flux, flow.Eta.Flux, k);
            imbalance[k] = area * (flow.Now.Depth[k] - flow.LevelDepth(k)) - tau * outflow;
            underRelaxation[k] = Positive(2 * tau * leaving - TrustedShare * (area + network.Links(k)));
            correction[k] = Wide.Zero;
        }
    }

    /// <summary>
    /// What η′ leaves of each cell's imbalance (m³), and the storage of Newton's next step.
    /// </summary>
    private readonly struct Residual(
        FlowFields flow,
        Network network,
        Field imbalance,
        Field underRelaxation,
        Field correction,
        Field residual
    ) : IReduction
    {
        [MethodImpl(AggressiveInlining)]
        public void Apply(nint k, ref Tally tally)
        {
            Wide area = flow.Geometry.CellArea[k];
            Wide active = area > 0;
            Wide depth = flow.LevelDepth(k) + correction[k];
            var stored = area * (correction[k] + (1 - DryStorage) * Positive(-depth));
            Wide relaxation = underRelaxation[k] * correction[k];
            Wide left = active & (imbalance[k] - stored - relaxation - network.Outflow(correction, k));
            tally.Sum += Square(left / (area + Tiny));
            network.Storage[k] = active & (Select(depth < 0, DryStorage * area, area) + underRelaxation[k]);
            residual[k] = left;
        }
    }
}
