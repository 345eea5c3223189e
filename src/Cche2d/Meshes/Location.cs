namespace Cche2d.Meshes;

/// <summary>Where the values of an array lie. The numbers are part of the C interface.</summary>
internal enum Location
{
    Nodes = 0,
    Cells = 1,
}

internal static class Locations
{
    public static string Noun(this Location location) => location == Location.Nodes ? "node" : "cell";
}
