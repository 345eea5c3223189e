using System.Numerics;
using Cche2d.Flow.Boundaries;
using Cche2d.Flow.State;
using Cche2d.Sediment.BedChange;
using Cche2d.Transport;

namespace Cche2d.Sediment.BedLoad;

/// <summary>
/// Bed load out of equilibrium: along the flow, L ∂q/∂s = q_* − q. The rate of relaxation is fitted so that
/// upwinding gives that exponential exactly. Bare rock gives nothing to a load that is below its capacity.
/// </summary>
internal sealed class LoadLag(SedimentSite site, LoadCapacity load, MovingBed bed, SedimentOptions options)
{
    private const double Reduction = 1e-4;

    private readonly FlowFields flow = site.Flow;
    private readonly LoadCapacity load = load;
    private readonly ScalarAssembly transport = site.Transport.Value;

    /// <summary>The size of the carried load after the last step (m²/s).</summary>
    private readonly Field remembered = site.Pool.Allocate();

    /// <summary>Its size after the last solve (m²/s).</summary>
    private readonly Field latest = site.Pool.Scratch();

    /// <summary>Turns the capacity into the load.</summary>
    public void Apply(double time)
    {
        var sweep = site.Sweep;

        transport.UpwindOnly(flow.Xi.Flux, flow.Eta.Flux);
        sweep.Run(new Copy(remembered, latest));
        ImposeSupplies(time, holds: false);
        transport.SetResidual(latest);
        double length = options.BedLoad!.AdaptationLength!.Value;
        sweep.Run(new Relax(this, transport, bed, length, options.Grains.D90));
        ImposeSupplies(time, holds: true);
        transport.Solve(latest, Reduction);
        sweep.Run(new Scale(this));
    }

    public void Remember() => site.Sweep.Run(new Copy(latest, remembered));

    public void Visit(IStateVisitor visitor, string prefix) => visitor.Visit($"{prefix}.load", remembered);

    /// <summary>A given supply is shared like the water.</summary>
    private void ImposeSupplies(double time, bool holds)
    {
        foreach (var boundary in site.Boundaries.Open)
        {
            if (boundary.Loads[(int)Load.BedLoad] is not { } supply)
            {
                continue;
            }

            double perWater = supply.At(time) / (options.Grains.Density * Math.Max(boundary.Inflow, Tiny));
            foreach (var edge in boundary.Edges)
            {
                if (edge.Inflow > 0 && boundary.Inflow > 0)
                {
                    double unitLoad = perWater * edge.Inflow / edge.Length;
                    Impose(edge.FirstNode, unitLoad, holds);
                    Impose(edge.SecondNode, unitLoad, holds);
                }
            }
        }
    }

    private void Impose(nint node, double unitLoad, bool holds)
    {
        latest.At(node) = unitLoad;
        if (holds)
        {
            transport.Matrix.Isolate(node);
            transport.Residual.X.At(node) = 0;
        }
    }

    /// <summary>The source r (q_* − q), with r = (U/Δs) (exp(Δs/L) − 1) times the bed's cover.</summary>
    private readonly struct Relax(
        LoadLag lag,
        ScalarAssembly transport,
        MovingBed bed,
        double length,
        double grain
    ) : IKernel
    {
        [MethodImpl(AggressiveInlining)]
        public void Apply(nint k)
        {
            var flow = lag.flow;
            var present = lag.latest[k];
            Wide u = flow.Now.Velocity.X[k];
            Wide v = flow.Now.Velocity.Y[k];
            Wide speed = Hypot(u, v) + 1e-6;
            Wide crossing = flow.Geometry.Element.CrossingRate(u, v, k) + 1e-9;
            Wide capacity = Hypot(lag.load.Carried.X[k], lag.load.Carried.Y[k]);
            Wide cover = Select(capacity > present, Min(bed.Loose(k) * (1 / grain) + 1e-9, 1), Wide.One);
            Wide relativeSpacing = Min(speed / (crossing * length), 12);
            Wide rate = cover * crossing * (Vector.Exp(relativeSpacing) - 1);
            Wide volume = flow.NodeDepth[k] * flow.Geometry.NodeArea[k];
            transport.AddSource(k, volume, rate * (capacity - present), rate);
        }
    }

    /// <summary>Where there is no capacity, the load goes with the water.</summary>
    private readonly struct Scale(LoadLag lag) : IKernel
    {
        [MethodImpl(AggressiveInlining)]
        public void Apply(nint k)
        {
            var load = lag.load;
            var velocity = lag.flow.Now.Velocity;
            Wide capacity = Hypot(load.Carried.X[k], load.Carried.Y[k]);
            Wide actual = (lag.flow.NodeDepth[k] > 0) & Positive(lag.latest[k]);
            Wide x = Select(capacity > 0, load.Carried.X[k], velocity.X[k]);
            Wide y = Select(capacity > 0, load.Carried.Y[k], velocity.Y[k]);
            Wide scale = actual / (Hypot(x, y) + Tiny);
            load.Carried.X[k] = scale * x;
            load.Carried.Y[k] = scale * y;
            load.Spreading[k] *= Min(actual / (capacity + Tiny), 1);
            lag.latest[k] = actual;
        }
    }
}
