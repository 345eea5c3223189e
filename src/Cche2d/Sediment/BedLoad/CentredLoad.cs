using Cche2d.Meshes;
using Cche2d.Transport;

namespace Cche2d.Sediment.BedLoad;

/// <summary>
/// What the flow carries through each face, and how much of that fails to pass on (m³/s of solids). A face
/// runs between two cell centres, and has the mean of their loads, as it has of their water. So a load that
/// follows the water balances at any angle to the mesh.
/// </summary>
/// <param name="area">By node. A face along a wall has its own nodes' load alone.</param>
/// <param name="isFitted">Whether the mesh follows the banks. Every face then has that alone.</param>
/// <param name="sideways">
/// The relief of the other family, whose faces lead to the nodes beside this one's.
/// </param>
/// <param name="imbalance">
/// Receives ∇·q at the face, times a node's area. What the load does not gain on its way through the face is left
/// out: that is the error of differences across a bank, which upwinding would heap up at single nodes.
/// </param>
internal readonly struct CentredLoad(
    VectorField load,
    Field area,
    bool isFitted,
    BedRelief sideways,
    Faces faces,
    Field imbalance
) : IKernel
{
    private readonly double sidewaysShare = isFitted ? 0 : 0.125;

    [MethodImpl(AggressiveInlining)]
    public void Apply(nint k)
    {
        var (x, y) = faces.Normal(k);
        var side = faces.Edges.Normal;
        var ofX = Of(load.X, k);
        var ofY = Of(load.Y, k);
        faces.Flux[k] = ofX.Mean * x + ofY.Mean * y;
        Wide along = ofX.Along * x + ofY.Along * y;
        Wide across = ofX.Across * side.X[k] + ofY.Across * side.Y[k];
        imbalance[k] = Mubs.Bound(along + across, along, along);
    }

    /// <summary>
    /// One component's mean over the face, and its change from node to node through it and along it.
    /// </summary>
    [MethodImpl(AggressiveInlining)]
    private (Wide Mean, Wide Along, Wide Across) Of(Field component, nint k)
    {
        nint far = k + faces.Step;
        nint side = faces.Edges.Across;
        Wide ahead = Step(component, k) + Step(component, far);
        Wide behind = Step(component, k - side) + Step(component, far - side);
        Wide isInner = Min(Min(area[k - side], area[k + side]), Min(area[far - side], area[far + side])) > 0;
        Wide mean = 0.5 * (component[k] + component[far]) + (isInner & (sidewaysShare * (ahead - behind)));
        return (mean, component[far] - component[k], 0.25 * (ahead + behind));
    }

    /// <summary>To the next node sideways; 0 at a wall or a shore.</summary>
    [MethodImpl(AggressiveInlining)]
    private Wide Step(Field component, nint node) =>
        (sideways.PerArea[node] > 0) & (component[node + faces.Edges.Across] - component[node]);
}
