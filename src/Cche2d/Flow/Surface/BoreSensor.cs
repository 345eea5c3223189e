using Cche2d.Flow.State;
using Cche2d.Meshes;
using Cche2d.Transport;

namespace Cche2d.Flow.Surface;

/// <summary>
/// Writes the T of <see cref="BoreViscosity"/> (s). It is whole where the surface bends sharply, and fades
/// where something else damps: upwinding in fast flow, friction in thin water, or a shore.
/// </summary>
internal readonly struct BoreSensor(FlowFields flow, Field times, double duration) : IKernel
{
    /// <summary>A bend is sharp where Δ³η passes this share of the rise over two cells.</summary>
    private const double SharpBend = 0.15;

    /// <summary>
    /// Ripples below this share of the depth get little, or the viscosity would keep them alive.
    /// </summary>
    private const double LeastHeight = 1e-3;

    /// <summary>A whole T fades while a wave crosses so many cells. At once, it would flicker.</summary>
    private const double HeldCells = 25;

    /// <summary>
    /// T in steps, at most. Along very long cells it would otherwise leave them no storage.
    /// </summary>
    private const double MostSteps = 20;

    [MethodImpl(AggressiveInlining)]
    public void Apply(nint k)
    {
        Wide depth = flow.Now.Depth[k];
        Wide alongXi = SquaredLength(flow.Geometry.Xi, k);
        Wide alongEta = SquaredLength(flow.Geometry.Eta, k);
        Wide reach = Sqrt(
            alongXi * Square(Sharpness(1, k)) + alongEta * Square(Sharpness(flow.Geometry.Stride, k))
        );
        Wide slowness = 1 / Sqrt(flow.Gravity * depth + Tiny);

        nint above = k + flow.Geometry.Stride;
        Wide slowestBelow = Min(SquaredSpeed(k), SquaredSpeed(k + 1));
        Wide slowestAbove = Min(SquaredSpeed(above), SquaredSpeed(above + 1));
        Wide speed = Sqrt(Min(slowestBelow, slowestAbove));
        Wide drag = Max(flow.Drag[k], flow.Drag[above + 1]);
        Wide needed = Positive(1 - Square(speed * slowness)) * Positive(1 - drag * reach);

        Wide sensed = 0.5 * needed * reach * slowness;

        // What is held never passes a whole T of the present depth, and friction wears it off too.
        Wide whole = 0.5 * Sqrt(alongXi + alongEta) * slowness;
        Wide faded = times[k] - duration * (0.5 / HeldCells);
        Wide held = Min(faded, whole) * Positive(1 - duration * drag * speed);
        Wide isWet = (depth > flow.DryDepth) & (Min(flow.NodeDepth[k], flow.NodeDepth[above + 1]) > 0);
        times[k] = isWet & Min(Max(sensed, held), MostSteps * duration);
    }

    [MethodImpl(AggressiveInlining)]
    private Wide SquaredSpeed(nint node) =>
        Square(flow.Now.Velocity.X[node]) + Square(flow.Now.Velocity.Y[node]);

    /// <summary>How sharp and how weak a bore is along one direction, from 0 to 1.</summary>
    [MethodImpl(AggressiveInlining)]
    private Wide Sharpness(nint step, nint k)
    {
        var depth = flow.Now.Depth;
        Wide shallowest = Min(Min(depth[k - step], depth[k + step]), depth[k]);
        Wide deepest = Max(Max(depth[k - step], depth[k + step]), depth[k]);
        Wide bend = Max(ThirdDifference(k, step), ThirdDifference(k + step, step));
        Wide slope = Abs(flow.Now.Level[k + step] - flow.Now.Level[k - step]);
        Wide sharpness = Min(Square(bend / (SharpBend * slope + LeastHeight * depth[k] + Tiny)), 1);
        Wide weakness = shallowest / (deepest + Tiny);
        return weakness * sharpness;
    }

    /// <summary>Of cell k in one direction (m²); 0 beside a wall.</summary>
    [MethodImpl(AggressiveInlining)]
    private Wide SquaredLength(Edges edges, nint k)
    {
        Wide shape = Min(edges.Shape[k], edges.Shape[k + edges.Across]);
        return (shape > 0) & (flow.Geometry.CellArea[k] / shape);
    }

    /// <summary>|Δ³η| across the edge before cell k (m). It fades where depths differ severalfold.</summary>
    [MethodImpl(AggressiveInlining)]
    private Wide ThirdDifference(nint k, nint step)
    {
        var level = flow.Now.Level;
        var depth = flow.Now.Depth;
        Wide shallowest = Min(Min(depth[k - 2 * step], depth[k - step]), Min(depth[k], depth[k + step]));
        Wide deepest = Max(Max(depth[k - 2 * step], depth[k - step]), Max(depth[k], depth[k + step]));
        Wide difference = (level[k + step] - level[k - 2 * step]) - 3 * (level[k] - level[k - step]);
        return Mubs.Smoothness(shallowest, deepest) * Abs(difference);
    }
}
