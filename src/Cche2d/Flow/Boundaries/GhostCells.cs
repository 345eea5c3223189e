using Cche2d.Flow.State;

namespace Cche2d.Flow.Boundaries;

/// <summary>The cells beyond an opening, which are centred on its edges (the report's figure 3.7).</summary>
internal sealed class GhostCells(FlowFields flow, BoundaryEdge[] edges)
{
    /// <summary>The edges that share a ghost cell, in the inside corner of a staircase.</summary>
    public int[][] Twins { get; } =
    [
        .. from n in Enumerable.Range(0, edges.Length)
        group n by edges[n].Ghost into sharing
        where sharing.Count() > 1
        select sharing.ToArray(),
    ];

    /// <summary>Gives each the bed of its lowest edge.</summary>
    public void Place()
    {
        foreach (var edge in edges)
        {
            flow.Geometry.CellBed.At(edge.Ghost) = edge.Bed;
        }

        foreach (var edge in edges)
        {
            ref double bed = ref flow.Geometry.CellBed.At(edge.Ghost);
            bed = Math.Min(bed, edge.Bed);
        }
    }

    /// <summary>After the bed has moved, a wet one keeps its level and a dry one stays dry.</summary>
    public void FollowBed()
    {
        foreach (var edge in edges)
        {
            ref double ghost = ref flow.Now.Level.At(edge.Ghost);
            ghost = flow.LevelDepthAt(edge.Ghost) > 0 ? ghost : double.MinValue;
        }

        Place();
        foreach (var edge in edges)
        {
            ref double ghost = ref flow.Now.Level.At(edge.Ghost);
            ghost = Math.Max(ghost, flow.Geometry.CellBed.At(edge.Ghost));
        }
    }

    /// <summary>Sweeps do not reach those to the west and south.</summary>
    public void Copy(FlowState from, FlowState to)
    {
        foreach (var edge in edges)
        {
            to.Level.At(edge.Ghost) = from.Level.At(edge.Ghost);
        }
    }
}
