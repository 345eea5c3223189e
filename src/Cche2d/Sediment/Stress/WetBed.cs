using Cche2d.Flow.State;

namespace Cche2d.Sediment.Stress;

/// <summary>
/// The level of the sub-grid ground under each node's water: the surface of its cells, less the friction depth.
/// The cells feel no zigzag of the nodes' change, which gravity would then leave to grow. So that is added.
/// </summary>
/// <param name="change">Of the bed, by node (m).</param>
internal sealed class WetBed(FlowFields flow, FieldPool pool, Sweep sweep, Field change)
{
    /// <summary>By node (m).</summary>
    public readonly Field Level = pool.Scratch();

    /// <summary>The change, less the mean of the cells round the node (m).</summary>
    private readonly Field roughChange = pool.Scratch();

    /// <summary>The ground takes sharpened moves, so it lacks only the rough part of the rough part.</summary>
    public void Update()
    {
        sweep.Run(new RoughPart(flow, change, roughChange));
        sweep.Run(new RoughPart(flow, roughChange, Level), new AddGround(flow, Level));
    }

    /// <summary>The mean of a value over the cells round node k, weighted by their water.</summary>
    [MethodImpl(AggressiveInlining)]
    private static Wide Mean<TValue>(FlowFields flow, TValue value, nint k)
        where TValue : struct, IOfCell
    {
        nint below = k - flow.Geometry.Stride;
        Wide north = Moment(flow, value, k) + Moment(flow, value, k - 1);
        Wide south = Moment(flow, value, below) + Moment(flow, value, below - 1);
        return 0.25 * (north + south) / (flow.Geometry.NodeVolume(flow.Now.Depth, k) + Tiny);
    }

    [MethodImpl(AggressiveInlining)]
    private static Wide Moment<TValue>(FlowFields flow, TValue value, nint cell)
        where TValue : struct, IOfCell =>
        flow.Geometry.CellArea[cell] * flow.Now.Depth[cell] * value.At(cell);

    [MethodImpl(AggressiveInlining)]
    private static Wide HasWater(FlowFields flow, nint k) => flow.Geometry.NodeVolume(flow.Now.Depth, k) > 0;

    private interface IOfCell
    {
        Wide At(nint cell);
    }

    private readonly struct RoughPart(FlowFields flow, Field byNode, Field rough) : IKernel, IOfCell
    {
        [MethodImpl(AggressiveInlining)]
        public void Apply(nint k) => rough[k] = HasWater(flow, k) & (byNode[k] - Mean(flow, this, k));

        [MethodImpl(AggressiveInlining)]
        public Wide At(nint cell) => flow.Geometry.AtCells(byNode, cell);
    }

    private readonly struct AddGround(FlowFields flow, Field level) : IKernel, IOfCell
    {
        [MethodImpl(AggressiveInlining)]
        public void Apply(nint k)
        {
            Wide ground = Mean(flow, this, k) - flow.FrictionDepth(k);
            level[k] += Select(HasWater(flow, k), ground, flow.Geometry.NodeBed[k]);
        }

        [MethodImpl(AggressiveInlining)]
        public Wide At(nint cell) => flow.Now.Level[cell];
    }
}
