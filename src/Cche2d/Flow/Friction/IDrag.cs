namespace Cche2d.Flow.Friction;

/// <summary>
/// Something in the water column that slows it by Drag |U| U. The bed does not feel that force.
/// </summary>
internal interface IDrag
{
    /// <summary>At node k, were it this deep (1/m).</summary>
    Wide At(nint k, Wide depth);
}
