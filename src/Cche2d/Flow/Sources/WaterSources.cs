using Cche2d.Flow.State;
using Cche2d.Flow.TimeMarching;
using Cche2d.Forcings;
using Cche2d.Meshes;
using Cche2d.Transport;

namespace Cche2d.Flow.Sources;

/// <summary>
/// The w of ∂h/∂t + ∇·(h U) = w. Water is added at rest, and taken with its momentum. Sinks are served last,
/// from what the fluxes leave in a cell, so they never take more than is there.
/// </summary>
internal sealed class WaterSources(FlowFields flow, FieldPool pool, Sweep sweep, Source[] named, Forcing rain)
{
    /// <summary>By cell (m/s).</summary>
    public readonly Field Areal = pool.Allocate();

    private readonly FlowFields flow = flow;

    /// <summary>By cell: the step's supply and demand (m/s), and the depth that was really taken (m).</summary>
    private readonly Field added = pool.Scratch();
    private readonly Field asked = pool.Scratch();
    private readonly Field taken = pool.Scratch();

    public Source[] Named => named;

    /// <summary>On the whole mesh (m/s).</summary>
    public Forcing Rain { get; set; } = rain;

    /// <summary>Whether the present step adds any water that carries nothing.</summary>
    public bool Dilutes { get; private set; }

    /// <summary>The cells that a source may change, however dry they are.</summary>
    public IEnumerable<nint> Cells()
    {
        bool rains = Rain is not Constant || Rain.At(0) != 0;
        return flow
            .Geometry.ActiveCells()
            .Where(k => rains || Areal.At(k) != 0)
            .Concat(named.SelectMany(source => source.Cells));
    }

    public double Reach(double start, double end)
    {
        foreach (var source in named)
        {
            end = source.Forcing.Reach(start, end);
        }

        return Rain.Reach(start, end);
    }

    /// <summary>One over the time in which a source builds a depth whose waves cross its cell: (g w / A)^⅓.</summary>
    public double WaveRate(double time)
    {
        double cube = sweep.Reduce(new Strongest(this, Rain.At(time))).Maximum;
        foreach (var source in named)
        {
            cube = Math.Max(
                cube,
                source.Forcing.At(time) * source.Cells.Length / (source.Area * source.Area)
            );
        }

        return Math.Cbrt(flow.Gravity * cube);
    }

    public void Begin(StepPlan plan)
    {
        Dilutes = sweep.Reduce(new Spread(this, Rain.Mean(plan.StartTime, plan.EndTime))).Maximum > 0;
        foreach (var source in named)
        {
            source.Rate = source.Forcing.Mean(plan.StartTime, plan.EndTime) / source.Area;
            foreach (nint k in source.Cells)
            {
                (source.Rate > 0 ? added : asked).At(k) += Math.Abs(source.Rate);
            }
        }
    }

    public void Add(double duration) => sweep.Run(new Fill(this, duration));

    public void Take(double duration) => sweep.Run(new Drain(this, duration));

    /// <summary>Adds to each cell's imbalance (m³) what the implicit part of the step will bring.</summary>
    public void Balance(Field imbalance, double tau) => sweep.Run(new Expected(this, imbalance, tau));

    /// <summary>Water that is added at rest slows the node.</summary>
    public void AddMomentum(TransportAssembly transport) =>
        sweep.Run(new Slow(this, transport.Matrix.Centre, transport.Residual));

    /// <summary>How far a finished step has raised cell k (m).</summary>
    [MethodImpl(AggressiveInlining)]
    public Wide Rise(nint k, double duration) => duration * added[k] - taken[k];

    /// <summary>What a finished step has added to node k's control volume, and taken from it (m³/s).</summary>
    [MethodImpl(AggressiveInlining)]
    public (Wide Added, Wide Taken) AtNode(nint k, double duration) =>
        (flow.Geometry.NodeVolume(added, k), flow.Geometry.NodeVolume(taken, k) / duration);

    /// <summary>Returns the net volume of a step that stands (m³). Sinks that share a cell are cut alike.</summary>
    public double Accept(StepPlan plan)
    {
        foreach (var source in named)
        {
            double served = 0;
            foreach (nint k in source.Cells)
            {
                served +=
                    flow.Geometry.CellArea.At(k)
                    * (source.Rate >= 0 ? plan.Duration : taken.At(k) / asked.At(k));
            }

            source.Volume += source.Rate * served;
            source.Discharge = source.Rate * served / plan.Duration;
        }

        return sweep.Reduce(new Total(this, plan.Duration)).Sum;
    }

    public void Visit(IStateVisitor visitor)
    {
        visitor.Visit("source.field", Areal);
        for (int n = 0; n < named.Length; n++)
        {
            visitor.Visit($"sources.{n}.volume", ref named[n].Volume);
            visitor.Visit($"sources.{n}.discharge", ref named[n].Discharge);
        }
    }

    private readonly struct Strongest(WaterSources sources, double rain) : IReduction
    {
        [MethodImpl(AggressiveInlining)]
        public void Apply(nint k, ref Tally tally)
        {
            var area = sources.flow.Geometry.CellArea[k];
            tally.Maximum = Max((area > 0) & ((sources.Areal[k] + rain) / area), tally.Maximum);
        }
    }

    private readonly struct Spread(WaterSources sources, double rain) : IReduction
    {
        [MethodImpl(AggressiveInlining)]
        public void Apply(nint k, ref Tally tally)
        {
            var active = sources.flow.Geometry.CellArea[k] > 0;
            sources.added[k] = active & (Positive(sources.Areal[k]) + Math.Max(rain, 0));
            sources.asked[k] = active & (Positive(-sources.Areal[k]) + Math.Max(-rain, 0));
            sources.taken[k] = Wide.Zero;
            tally.Maximum = Max(sources.added[k], tally.Maximum);
        }
    }

    private readonly struct Fill(WaterSources sources, double duration) : IKernel
    {
        [MethodImpl(AggressiveInlining)]
        public void Apply(nint k) => sources.flow.Now.Depth[k] += duration * sources.added[k];
    }

    private readonly struct Drain(WaterSources sources, double duration) : IKernel
    {
        [MethodImpl(AggressiveInlining)]
        public void Apply(nint k)
        {
            var drawn = Min(duration * sources.asked[k], sources.flow.Now.Depth[k]);
            sources.flow.Now.Depth[k] -= drawn;
            sources.taken[k] += drawn;
        }
    }

    /// <summary>A sink counts on no more than the cell holds and the provisional fluxes bring, or it would suck without limit.</summary>
    private readonly struct Expected(WaterSources sources, Field imbalance, double tau) : IKernel
    {
        [MethodImpl(AggressiveInlining)]
        public void Apply(nint k)
        {
            Wide area = sources.flow.Geometry.CellArea[k];
            Wide supplied = imbalance[k] + tau * area * sources.added[k];
            imbalance[k] =
                supplied
                - Min(tau * area * sources.asked[k], Positive(supplied + area * sources.flow.LevelDepth(k)));
        }
    }

    private readonly struct Slow(WaterSources sources, Field centre, VectorField residual) : IKernel
    {
        [MethodImpl(AggressiveInlining)]
        public void Apply(nint k)
        {
            var flow = sources.flow;
            var inflow = (flow.NodeDepth[k] > 0) & flow.Geometry.NodeVolume(sources.added, k);
            residual.X[k] -= inflow * flow.Now.Velocity.X[k];
            residual.Y[k] -= inflow * flow.Now.Velocity.Y[k];
            centre[k] += inflow;
        }
    }

    private readonly struct Total(WaterSources sources, double duration) : IReduction
    {
        [MethodImpl(AggressiveInlining)]
        public void Apply(nint k, ref Tally tally) =>
            tally.Sum += sources.flow.Geometry.CellArea[k] * sources.Rise(k, duration);
    }
}
