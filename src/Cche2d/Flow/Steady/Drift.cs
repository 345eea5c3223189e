using Cche2d.Flow.State;
using Cche2d.Meshes;

namespace Cche2d.Flow.Steady;

/// <summary>
/// How far the velocity has come from a marked state. An eddy that slowly finds its place gets ever further,
/// while an oscillation comes back.
/// </summary>
internal sealed class Drift(FlowFields flow, Region region)
{
    private readonly (float U, float V)[] marked = new (float, float)[
        region.Layout.Index(region.Layout.Rows, 0)
    ];

    private double furthest;

    public void Mark()
    {
        furthest = 0;
        foreach (var (start, end) in region.Stretches)
        {
            for (nint k = start; k < end; k++)
            {
                marked[k] = ((float)flow.Now.Velocity.X.At(k), (float)flow.Now.Velocity.Y.At(k));
            }
        }
    }

    /// <summary>Whether the flow is a tenth further from the mark than when this last held.</summary>
    public bool HasGoneFurther()
    {
        double distance = Distance();
        bool isFurther = distance > 1.1 * furthest;
        furthest = isFurther ? distance : furthest;
        return isFurther;
    }

    /// <summary>√Σ |U − U_marked|² over the nodes (m/s).</summary>
    private double Distance()
    {
        double sum = 0;
        foreach (var (start, end) in region.Stretches)
        {
            for (nint k = start; k < end; k++)
            {
                var change = flow.Now.Velocity.At(k) - new Point(marked[k].U, marked[k].V);
                sum += change.Dot(change);
            }
        }

        return Math.Sqrt(sum);
    }
}
