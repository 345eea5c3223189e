namespace Cche2d.Flow;

/// <summary>Manning's law (2.21): the bed decelerates the water by g n² |U| U / h^(4/3).</summary>
/// <param name="roughness">n by node (s/m^⅓).</param>
internal readonly struct Manning(FlowFields flow, Field roughness) : IKernel
{
    [MethodImpl(AggressiveInlining)]
    public void Apply(nint k)
    {
        var depth = flow.NodeDepth[k];
        flow.Drag[k] = (depth > 0) & (flow.Gravity * Square(roughness[k] * Square(InverseCubeRoot(depth + 1e-30))));
    }
}
