using Cche2d.Flow.State;
using Cche2d.Flow.TimeMarching;
using Cche2d.Meshes;
using Cche2d.Transport;

namespace Cche2d.Flow.Surface;

/// <summary>
/// A bulk viscosity for moving bores (von Neumann and Richtmyer): during the passes, the level stands for
/// η + T ∂h/∂t. With T near the time in which a wave crosses a cell, that damps as upwinding the waves would.
/// Jameson's sensor confines it to where ∂η/∂t is positive and bends sharply, so smooth waves keep their order,
/// and steady flow feels nothing.
/// </summary>
internal sealed class BoreViscosity(FlowFields flow, FieldPool pool, Sweep sweep)
{
    /// <summary>The sensor's value in a wave of 11 cells, from which the viscosity is whole.</summary>
    private const double SharpBend = 0.08;

    /// <summary>T in crossings of a cell. Upwinding would give ½, but the sensor lags by a step.</summary>
    private const double Reach = 0.7;

    /// <summary>T over τ at most. Along very long cells it would otherwise leave them no storage.</summary>
    private const double MostSteps = 20;

    /// <summary>In longer steps T is small beside the step's own damping.</summary>
    private const double MostWaveCourant = 5;

    /// <summary>By cell, the share of the level's rise that is pressure and no water: T / (τ + T).</summary>
    public Field Share { get; } = pool.Scratch();

    public static bool ActsIn(StepPlan plan) => plan.WaveCourant < MostWaveCourant && plan.PredictorShare > 0;

    /// <summary>Finds T from the last step's rise, and adds its pressure to the first iterate.</summary>
    public void Begin(StepPlan plan)
    {
        if (ActsIn(plan))
        {
            sweep.Run(new AddPressure(flow, Share, plan.ImplicitTime));
        }
    }

    /// <summary>Takes the pressure out of the level, while the depth is still that of the base state.</summary>
    public void Finish(StepPlan plan)
    {
        if (ActsIn(plan))
        {
            sweep.Run(new RemovePressure(flow, Share));
        }
    }

    private readonly struct RemovePressure(FlowFields flow, Field share) : IKernel
    {
        [MethodImpl(AggressiveInlining)]
        public void Apply(nint k) => flow.Now.Level[k] -= share[k] * (flow.LevelDepth(k) - flow.Now.Depth[k]);
    }

    private readonly struct AddPressure(FlowFields flow, Field share, double tau) : IKernel
    {
        [MethodImpl(AggressiveInlining)]
        public void Apply(nint k)
        {
            Wide squaredReach = SquaredReach(flow.Geometry.Xi, k) + SquaredReach(flow.Geometry.Eta, k);
            Wide perSquaredCelerity = 1 / (flow.Gravity * flow.Start.Depth[k] + Tiny);

            // The upwinding of momentum supplies the rest, and in supercritical flow all.
            nint above = k + flow.Geometry.Stride;
            Wide slowest = Min(
                Min(SquaredSpeed(k), SquaredSpeed(k + 1)),
                Min(SquaredSpeed(above), SquaredSpeed(above + 1))
            );
            Wide needed = Positive(1 - slowest * perSquaredCelerity);
            Wide time = Min(Reach * needed * Sqrt(squaredReach * perSquaredCelerity), MostSteps * tau);
            share[k] = time / (tau + time);
            flow.Now.Level[k] += time * Positive(flow.PastRise[k]);
        }

        [MethodImpl(AggressiveInlining)]
        private Wide SquaredSpeed(nint node) =>
            Square(flow.Start.Velocity.X[node]) + Square(flow.Start.Velocity.Y[node]);

        [MethodImpl(AggressiveInlining)]
        private Wide Bend(nint k, nint step) =>
            Abs(flow.PastRise[k - step] - 2 * flow.PastRise[k] + flow.PastRise[k + step]);

        /// <summary>The square of the cell's length in one direction times the sensor (m²).</summary>
        [MethodImpl(AggressiveInlining)]
        private Wide SquaredReach(Edges edges, nint k)
        {
            nint step = edges.Across;
            Wide before = flow.PastRise[k - step];
            Wide here = flow.PastRise[k];
            Wide after = flow.PastRise[k + step];
            Wide size = Abs(before) + 2 * Abs(here) + Abs(after);
            Wide isRising = Max(Max(before, here), after) + Min(Min(before, here), after) > 0;

            // The bore has moved on since, so the neighbours' bends count too.
            Wide bendBefore = (edges.Shape[k - step] > 0) & Bend(k - step, step);
            Wide bendAfter = (edges.Shape[k + 2 * step] > 0) & Bend(k + step, step);
            Wide bend = Max(Bend(k, step), Max(bendBefore, bendAfter));
            Wide sharpness = isRising & Min(Square(bend / (SharpBend * size + Tiny)), 1);

            // A strong bore needs less, and a shore bends the rise too but is no bore.
            var depth = flow.Start.Depth;
            Wide shallowest = Min(Min(depth[k - step], depth[k + step]), depth[k]);
            Wide deepest = Max(Max(depth[k - step], depth[k + step]), depth[k]);
            Wide sensor = Mubs.Smoothness(shallowest, deepest) * shallowest / (deepest + Tiny) * sharpness;
            Wide shape = Min(edges.Shape[k], edges.Shape[k + step]);
            return (shape > 0) & (Square(sensor) * flow.Geometry.CellArea[k] / shape);
        }
    }
}
