using Cche2d.Flow.State;
using Cche2d.Flow.TimeMarching;
using Cche2d.Meshes;
using Cche2d.Sediment.Graded;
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

    /// <summary>The discharges, and those that a bed of this size alone would have.</summary>
    private readonly Faces xi;
    private readonly Faces eta;
    private readonly Faces pureXi;
    private readonly Faces pureEta;

    private readonly Field rim;
    private readonly Field supplied;
    private readonly Field nextSupplied;

    public Exner(
        SedimentSite site,
        BedLoad load,
        BedShear shear,
        MovingBed bed,
        BedLoadScratch scratch,
        double density
    )
    {
        flow = site.Flow;
        sweep = site.Sweep;
        this.load = load;
        this.shear = shear;
        this.bed = bed;
        var pool = site.Pool;
        xi = NewFaces(flow.Geometry.Eta, scratch.XiFlux);
        eta = NewFaces(flow.Geometry.Xi, scratch.EtaFlux);
        (pureXi, pureEta) = shear.Share.Mixture is null
            ? (xi, eta)
            : (NewFaces(xi.Edges, pool.Scratch()), NewFaces(eta.Edges, pool.Scratch()));
        rim = scratch.Rim;
        supplied = scratch.Supplied;
        nextSupplied = scratch.NextSupplied;
        Shortfall = pool.Allocate();
        boundaries = new BedLoadBoundaries(site.Boundaries, load, shear.Share, xi, eta, rim, density);

        static Faces NewFaces(Edges edges, Field flux) => new(edges, flux, default, default);
    }

    /// <summary>Sets the faces' discharges for a step on the bed's clock (s). Returns how many active layers they could empty in it.</summary>
    public double Prepare(double bedTime)
    {
        double time = bedTime / bed.Solidity;
        sweep.Run(new FaceLoad(this, pureXi, time), new FaceLoad(this, pureEta, time));
        return shear.Share.Mixture is { } mixture
            ? time
                * (
                    sweep.Reduce(new Turnover(this, mixture.Layers)).Maximum
                    + boundaries.Turnover(mixture.Layers, flow.Geometry.NodeArea)
                )
            : 0;
    }

    /// <summary>Moves the bed, and books what crosses the boundaries. Returns the net inflow (m³/s).</summary>
    /// <param name="bedTime">The step, or a part of it, on the bed's clock (s).</param>
    /// <param name="bookedTime">The same on the budget's clock (s).</param>
    /// <param name="mayRunOut">Whether the step is too long for the active layer.</param>
    public double Advance(StepPlan plan, double bedTime, double bookedTime, Ledger ledger, bool mayRunOut)
    {
        double time = bedTime / bed.Solidity;
        bool isGraded = shear.Share.Mixture is not null;
        sweep.Run(
            Chain
                .Of(new Clear(rim))
                .Then(new Weigh(shear.Share, pureXi, xi), when: isGraded)
                .Then(new Weigh(shear.Share, pureEta, eta), when: isGraded)
        );
        boundaries.Supply(plan);
        if (bed.IsHard || mayRunOut)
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
            var load = exner.load;
            var depth = exner.flow.NodeDepth;
            var z = exner.flow.Geometry.NodeBed;
            var slope = exner.shear.Slope;
            nint step = faces.Step;
            nint far = k + step;
            var (x, y) = faces.Normal(k);
            Wide hasBefore = Joined(depth, k - step);
            Wide hasAfter = Joined(depth, far);

            var celerity = Max(
                Abs(load.Celerity.X[k] * x + load.Celerity.Y[k] * y),
                Abs(load.Celerity.X[far] * x + load.Celerity.Y[far] * y)
            );
            var centring = Positive(
                1
                    - time
                        * celerity
                        / (Max(exner.flow.Geometry.NodeArea[k], exner.flow.Geometry.NodeArea[far]) + Tiny)
            );
            Wide here = Across(k, x, y);
            Wide there = Across(far, x, y);
            Wide forwards = here + there > 0;
            var behind = Select(
                forwards,
                hasBefore & (here - Across(k - step, x, y)),
                hasAfter & (Across(far + step, x, y) - there)
            );
            var increment = centring * MubsQuick.Increment(behind, there - here, default);
            var carried = Select(forwards, here + increment, there - increment);

            Wide rise = z[far] - z[k];
            Wide slopeX = 0.5 * (slope.X[k] + slope.X[far]);
            Wide slopeY = 0.5 * (slope.Y[k] + slope.Y[far]);
            var jump =
                rise
                - MubsQuick.Increment(Select(hasBefore, z[k] - z[k - step], rise), rise, default)
                - MubsQuick.Increment(Select(hasAfter, z[far + step] - z[far], rise), rise, default);

            // On a warped mesh even a plane has such jumps, so they count only as far as the bed leaves its plane.
            var offPlane =
                rise
                - faces.Edges.Turn * (slopeY * faces.Edges.Normal.X[k] - slopeX * faces.Edges.Normal.Y[k]);
            var roughness = Mubs.Bound(jump, offPlane, offPlane);

            var shape = faces.Shape(k);
            var (skewX, skewY) = faces.Skew(k, shape);
            var climb = shape * rise + slopeX * skewX + slopeY * skewY;
            var spreading =
                2
                * load.Spreading[k]
                * load.Spreading[far]
                / (load.Spreading[k] + load.Spreading[far] + Tiny);

            faces.Flux[k] = Joined(depth, k) & (carried - 0.5 * celerity * roughness - spreading * climb);
        }

        [MethodImpl(AggressiveInlining)]
        private Wide Across(nint node, Wide x, Wide y) =>
            exner.load.Carried.X[node] * x + exner.load.Carried.Y[node] * y;

        /// <summary>Whether the face exists, between two wet nodes.</summary>
        [MethodImpl(AggressiveInlining)]
        private Wide Joined(Field depth, nint face) =>
            (depth[face] > 0)
            & (depth[face + faces.Step] > 0)
            & (Abs(faces.Edges.Span.X[face]) + Abs(faces.Edges.Span.Y[face]) > 0);
    }

    /// <summary>The share of a node's outflow that its loose layer and its inflow can supply.</summary>
    private readonly struct Supplied(Exner exner, Field earlier, Field share, double time) : IKernel
    {
        private readonly double rate = 1 / (time + Tiny);

        [MethodImpl(AggressiveInlining)]
        public void Apply(nint k)
        {
            var xi = exner.xi.Flux;
            var eta = exner.eta.Flux;
            nint stride = exner.eta.Step;
            var outflow =
                (Positive(xi[k]) + Positive(-xi[k - 1]))
                + (Positive(eta[k]) + Positive(-eta[k - stride]))
                + Positive(-exner.rim[k]);
            var inflow =
                (Positive(-xi[k]) * earlier[k + 1] + Positive(xi[k - 1]) * earlier[k - 1])
                + (Positive(-eta[k]) * earlier[k + stride] + Positive(eta[k - stride]) * earlier[k - stride])
                + Positive(exner.rim[k]);
            share[k] = Min(
                (rate * exner.shear.Share.Loose(k) * exner.flow.Geometry.NodeArea[k] + inflow)
                    / (outflow + Tiny),
                1
            );
        }
    }

    /// <summary>Each face carries the make-up of the node that its load comes from.</summary>
    private readonly struct Weigh(BedShare share, Faces pure, Faces faces) : IKernel
    {
        [MethodImpl(AggressiveInlining)]
        public void Apply(nint k) =>
            faces.Flux[k] =
                pure.Flux[k] * Select(pure.Flux[k] > 0, share.Fraction(k), share.Fraction(k + faces.Step));
    }

    private readonly struct Turnover(Exner exner, Stratigraphy layers) : IReduction
    {
        [MethodImpl(AggressiveInlining)]
        public void Apply(nint k, ref Tally tally)
        {
            var xi = exner.pureXi.Flux;
            var eta = exner.pureEta.Flux;
            var passing =
                (Positive(xi[k]) + Positive(-xi[k - 1]))
                + (Positive(eta[k]) + Positive(-eta[k - exner.eta.Step]));
            tally.Maximum = Max(
                passing / (layers.FullThickness(k) * exner.flow.Geometry.NodeArea[k] + Tiny),
                tally.Maximum
            );
        }
    }

    private readonly struct Cut(Exner exner) : IKernel
    {
        [MethodImpl(AggressiveInlining)]
        public void Apply(nint k)
        {
            var xi = exner.xi.Flux;
            var eta = exner.eta.Flux;
            var share = exner.supplied;
            xi[k] *= Select(xi[k] > 0, share[k], share[k + 1]);
            eta[k] *= Select(eta[k] > 0, share[k], share[k + exner.eta.Step]);
            exner.rim[k] *= Select(exner.rim[k] > 0, Wide.One, share[k]);
            exner.Shortfall[k] = exner.bed.IsHard
                ? (exner.flow.NodeDepth[k] > 0) & (1 - share[k])
                : Wide.Zero;
        }
    }

    private readonly struct Deposit(Exner exner, double time) : IKernel
    {
        [MethodImpl(AggressiveInlining)]
        public void Apply(nint k)
        {
            var xi = exner.xi.Flux;
            var eta = exner.eta.Flux;
            var outflow = (xi[k] - xi[k - 1]) + (eta[k] - eta[k - exner.eta.Step]);
            exner.shear.Share.Add(
                k,
                time * (exner.rim[k] - outflow) / (exner.flow.Geometry.NodeArea[k] + Tiny)
            );
        }
    }
}
