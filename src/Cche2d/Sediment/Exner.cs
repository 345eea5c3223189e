using Cche2d.Flow;
using Cche2d.Flow.Boundaries;
using Cche2d.Transport;

namespace Cche2d.Sediment;

/// <summary>Exner's equation (6.16) on the nodes' control volumes: (1 − p) ∂z/∂t = −∇·q. Discharges are in m³/s of solids.</summary>
internal sealed class Exner
{
    /// <summary>Bed load crosses this many bare nodes in a step; the further, the thinner the layer that it leaves on them.</summary>
    private const int BareCrossings = 8;

    /// <summary>The share of each node's bed load that a hard bed could not supply in the last step.</summary>
    public readonly Field Shortfall;

    private readonly FlowFields flow;
    private readonly Sweep sweep;
    private readonly BedLoad load;
    private readonly BedShear shear;
    private readonly MovingBed bed;
    private readonly BedLoadBoundaries boundaries;
    private readonly Faces xi, eta;
    private readonly Field rim, supplied, nextSupplied;

    public Exner(FlowFields flow, FieldPool pool, Sweep sweep, BedLoad load, BedShear shear, MovingBed bed, BoundarySet open, double density)
    {
        (this.flow, this.sweep, this.load, this.shear, this.bed) = (flow, sweep, load, shear, bed);
        (xi, eta) = (new(flow.Geometry.Eta, pool.Shared(0), default, default), new(flow.Geometry.Xi, pool.Shared(1), default, default));
        (rim, supplied, nextSupplied, Shortfall) = (pool.Shared(2), pool.Shared(3), pool.Shared(4), pool.Allocate());
        boundaries = new(open, load, xi, eta, rim, density);
    }

    /// <summary>Moves the bed, and books what crosses the boundaries. Returns the net inflow (m³/s).</summary>
    /// <param name="bedTime">The step on the bed's clock (s).</param>
    /// <param name="bookedTime">The step on the budget's clock (s).</param>
    public double Advance(StepPlan plan, double bedTime, double bookedTime, Ledger ledger)
    {
        double time = bedTime / bed.Solidity;
        sweep.Run(new FaceLoad(this, xi, time), new FaceLoad(this, eta, time));
        sweep.Run(new Clear(rim));
        boundaries.Supply(plan);
        if (bed.IsHard)
        {
            LimitToSupply(time);
        }

        double inflow = boundaries.Book(ledger, bookedTime);
        sweep.Run(new Deposit(this, time));
        return inflow;
    }

    /// <summary>Starting from nothing, each round counts on no more inflow than will come, so any number of rounds is safe.</summary>
    private void LimitToSupply(double time)
    {
        sweep.Run(new Clear(supplied));
        for (int round = 0; round < BareCrossings; round += 2)
        {
            sweep.Run(new Supplied(this, supplied, nextSupplied, time));
            sweep.Run(new Supplied(this, nextSupplied, supplied, time));
        }

        sweep.Run(new Cut(this));
    }

    /// <summary>
    /// The carried part is taken from upwind of its own direction, within the MUBS bound. The cells cannot feel a
    /// chequerboard in the bed, so two compact terms damp it: spreading, and upwinding of the bed's own roughness.
    /// </summary>
    private readonly struct FaceLoad(Exner exner, Faces faces, double time) : IKernel
    {
        [MethodImpl(AggressiveInlining)]
        public void Apply(nint k)
        {
            var (load, depth, z, slope) = (exner.load, exner.flow.NodeDepth, exner.flow.Geometry.NodeBed, exner.shear.Slope);
            nint step = faces.Step, far = k + step;
            var (x, y) = faces.Normal(k);
            Wide hasBefore = Joined(depth, k - step), hasAfter = Joined(depth, far);

            var celerity = Max(Abs(load.Celerity.X[k] * x + load.Celerity.Y[k] * y), Abs(load.Celerity.X[far] * x + load.Celerity.Y[far] * y));
            var centring = Positive(1 - time * celerity / (Max(exner.flow.Geometry.NodeArea[k], exner.flow.Geometry.NodeArea[far]) + Tiny));
            Wide here = Across(k, x, y), there = Across(far, x, y), forwards = here + there > 0;
            var behind = Select(forwards, hasBefore & (here - Across(k - step, x, y)), hasAfter & (Across(far + step, x, y) - there));
            var increment = centring * MubsQuick.Increment(behind, there - here, default);
            var carried = Select(forwards, here + increment, there - increment);

            Wide rise = z[far] - z[k], slopeX = 0.5 * (slope.X[k] + slope.X[far]), slopeY = 0.5 * (slope.Y[k] + slope.Y[far]);
            var jump = rise - MubsQuick.Increment(Select(hasBefore, z[k] - z[k - step], rise), rise, default)
                - MubsQuick.Increment(Select(hasAfter, z[far + step] - z[far], rise), rise, default);

            // On a warped mesh even a plane has such jumps, so they count only as far as the bed leaves its plane.
            var offPlane = rise - faces.Edges.Turn * (slopeY * faces.Edges.Normal.X[k] - slopeX * faces.Edges.Normal.Y[k]);
            var roughness = Mubs.Bound(jump, offPlane, offPlane);

            var shape = faces.Shape(k);
            var (skewX, skewY) = faces.Skew(k, shape);
            var climb = shape * rise + slopeX * skewX + slopeY * skewY;
            var spreading = 2 * load.Spreading[k] * load.Spreading[far] / (load.Spreading[k] + load.Spreading[far] + Tiny);

            faces.Flux[k] = Joined(depth, k) & (carried - 0.5 * celerity * roughness - spreading * climb);
        }

        [MethodImpl(AggressiveInlining)]
        private Wide Across(nint node, Wide x, Wide y) => exner.load.Carried.X[node] * x + exner.load.Carried.Y[node] * y;

        /// <summary>Whether the face exists, between two wet nodes.</summary>
        [MethodImpl(AggressiveInlining)]
        private Wide Joined(Field depth, nint face) =>
            (depth[face] > 0) & (depth[face + faces.Step] > 0) & (Abs(faces.Edges.Span.X[face]) + Abs(faces.Edges.Span.Y[face]) > 0);
    }

    /// <summary>The share of a node's outflow that its loose layer and its inflow can supply.</summary>
    private readonly struct Supplied(Exner exner, Field earlier, Field share, double time) : IKernel
    {
        private readonly double rate = 1 / (time + Tiny);

        [MethodImpl(AggressiveInlining)]
        public void Apply(nint k)
        {
            var (xi, eta, stride) = (exner.xi.Flux, exner.eta.Flux, exner.eta.Step);
            var outflow = (Positive(xi[k]) + Positive(-xi[k - 1])) + (Positive(eta[k]) + Positive(-eta[k - stride])) + Positive(-exner.rim[k]);
            var inflow = (Positive(-xi[k]) * earlier[k + 1] + Positive(xi[k - 1]) * earlier[k - 1])
                + (Positive(-eta[k]) * earlier[k + stride] + Positive(eta[k - stride]) * earlier[k - stride]) + Positive(exner.rim[k]);
            share[k] = Min((rate * exner.bed.Loose(k) * exner.flow.Geometry.NodeArea[k] + inflow) / (outflow + Tiny), 1);
        }
    }

    private readonly struct Cut(Exner exner) : IKernel
    {
        [MethodImpl(AggressiveInlining)]
        public void Apply(nint k)
        {
            var (xi, eta, share) = (exner.xi.Flux, exner.eta.Flux, exner.supplied);
            xi[k] *= Select(xi[k] > 0, share[k], share[k + 1]);
            eta[k] *= Select(eta[k] > 0, share[k], share[k + exner.eta.Step]);
            exner.rim[k] *= Select(exner.rim[k] > 0, Wide.One, share[k]);
            exner.Shortfall[k] = (exner.flow.NodeDepth[k] > 0) & (1 - share[k]);
        }
    }

    private readonly struct Deposit(Exner exner, double time) : IKernel
    {
        [MethodImpl(AggressiveInlining)]
        public void Apply(nint k)
        {
            var (xi, eta) = (exner.xi.Flux, exner.eta.Flux);
            var outflow = (xi[k] - xi[k - 1]) + (eta[k] - eta[k - exner.eta.Step]);
            exner.bed.Change[k] += time * (exner.rim[k] - outflow) / (exner.flow.Geometry.NodeArea[k] + Tiny);
        }
    }
}
