using Cche2d.Flow.State;
using Cche2d.Flow.Structures;

namespace Cche2d.Flow.MassBalance;

/// <summary>
/// Moves water by edge fluxes, conduits and sources, the only way in which a step changes depth. A cell that
/// would give more than it has gives less, and its neighbours receive that much less; so volume is
/// conserved and depth is never negative, whatever the solver's tolerance.
/// </summary>
internal sealed class Continuity(FlowFields flow, Sweep sweep, Passage[] conduits)
{
    /// <summary>
    /// In turn, so that a cell gathers the cuts of all its donors before it passes them on.
    /// </summary>
    private readonly Queue<int> overdrawn = new(flow.Geometry.Mesh.CellCount);

    /// <summary>By cell, the conduits that start or end there.</summary>
    private readonly Dictionary<nint, Passage[]> conduitsAt = conduits
        .SelectMany(conduit => new[] { (Cell: conduit.From, conduit), (Cell: conduit.To, conduit) })
        .GroupBy(end => end.Cell, end => end.conduit)
        .ToDictionary(ends => ends.Key, ends => ends.ToArray());

    /// <param name="isPast">Whether the past fluxes move it, or the present ones.</param>
    public void Move(bool isPast, double duration)
    {
        var (xi, eta) = Fluxes(isPast);
        flow.Sources?.Add(duration);
        foreach (var conduit in conduits)
        {
            double volume = duration * Flux(conduit, isPast);
            flow.Now.Depth.At(conduit.From) -= volume / flow.Geometry.CellArea.At(conduit.From);
            flow.Now.Depth.At(conduit.To) += volume / flow.Geometry.CellArea.At(conduit.To);
        }
        if (sweep.Reduce(new Exchange(flow, xi, eta, duration)).Maximum > 0)
        {
            FindOverdrawn();

            // A small deficit can circle among empty cells for ever. So the longer the work lasts, the deeper
            // every cut.
            double leastCut = 0;
            for (long cuts = 1; overdrawn.TryDequeue(out int cell); cuts++)
            {
                if (cuts % (1000 + sweep.Region.Size) == 0)
                {
                    leastCut = Math.Max(10 * leastCut, 1e-6);
                }

                CutOutflow(cell, isPast, duration, leastCut);
            }
        }

        flow.Sources?.Take(duration);
    }

    private static ref double Flux(Passage conduit, bool isPast) =>
        ref isPast ? ref conduit.PastFlux : ref conduit.Flux;

    private (Field Xi, Field Eta) Fluxes(bool isPast) =>
        isPast ? (flow.Xi.PastFlux, flow.Eta.PastFlux) : (flow.Xi.Flux, flow.Eta.Flux);

    private void FindOverdrawn()
    {
        var depth = flow.Now.Depth;

        foreach (var (start, end) in sweep.Region.Stretches)
        {
            for (nint k = start; k < end; k += Wide.Count)
            {
                if (!Any(depth[k] < 0))
                {
                    continue;
                }

                for (int lane = 0; lane < Wide.Count; lane++)
                {
                    if (depth.At(k + lane) < 0)
                    {
                        overdrawn.Enqueue((int)(k + lane));
                    }
                }
            }
        }
    }

    private void CutOutflow(nint k, bool isPast, double duration, double leastCut)
    {
        var (xi, eta) = Fluxes(isPast);
        Passage[] ownConduits = conduitsAt.GetValueOrDefault(k) ?? [];
        nint stride = flow.Geometry.Stride;
        double deficit = -flow.Now.Depth.At(k) * flow.Geometry.CellArea.At(k);
        double east = Math.Max(xi.At(k + 1), 0);
        double west = Math.Min(xi.At(k), 0);
        double north = Math.Max(eta.At(k + stride), 0);
        double south = Math.Min(eta.At(k), 0);
        double given = duration * (east - west + north - south);
        foreach (var conduit in ownConduits)
        {
            given += duration * Math.Max((conduit.From == k ? 1 : -1) * Flux(conduit, isPast), 0);
        }

        flow.Now.Depth.At(k) = 0;

        // A smaller deficit is round-off, and too small to change a flux.
        if (deficit > 4e-16 * given)
        {
            double cut = Math.Min(Math.Max(deficit / given, leastCut), 1);
            if (leastCut > 0)
            {
                flow.Now.Depth.At(k) = Math.Max(cut * given - deficit, 0) / flow.Geometry.CellArea.At(k);
            }

            Cut(ref xi.At(k + 1), outwards: 1, k + 1, cut, duration);
            Cut(ref xi.At(k), outwards: -1, k - 1, cut, duration);
            Cut(ref eta.At(k + stride), outwards: 1, k + stride, cut, duration);
            Cut(ref eta.At(k), outwards: -1, k - stride, cut, duration);
            foreach (var conduit in ownConduits)
            {
                var (outwards, receiver) = conduit.From == k ? (1, conduit.To) : (-1, conduit.From);
                Cut(ref Flux(conduit, isPast), outwards, receiver, cut, duration);
            }
        }
    }

    private void Cut(ref double flux, int outwards, nint receiver, double cut, double duration)
    {
        if (outwards * flux <= 0)
        {
            return;
        }

        double withheld = cut * flux;
        double area = flow.Geometry.CellArea.At(receiver);
        flux -= withheld;
        if (area > 0)
        {
            ref double depth = ref flow.Now.Depth.At(receiver);
            bool wasNonNegative = depth >= 0;
            depth -= duration * Math.Abs(withheld) / area;
            if (wasNonNegative && depth < 0)
            {
                overdrawn.Enqueue((int)receiver);
            }
        }
    }

    /// <summary>h = h − Δt Σ F / A. The maximum is the largest deficit.</summary>
    private readonly struct Exchange(FlowFields flow, Field xi, Field eta, double duration) : IReduction
    {
        [MethodImpl(AggressiveInlining)]
        public void Apply(nint k, ref Tally tally)
        {
            var area = flow.Geometry.CellArea[k];
            Wide depth = flow.Now.Depth[k] - duration * flow.Geometry.Outflow(xi, eta, k) / area;
            depth &= area > 0;
            tally.Maximum = Max(-depth, tally.Maximum);
            flow.Now.Depth[k] = depth;
        }
    }
}
