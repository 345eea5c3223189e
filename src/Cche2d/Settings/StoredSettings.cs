using System.Text.Json;
using System.Text.Json.Nodes;
using Cche2d.Sediment;

namespace Cche2d.Settings;

/// <summary>
/// The settings as a checkpoint keeps them: with the boundaries' present values, without the initial
/// state, and with the roughness as a reference to an array that is stored beside them.
/// </summary>
internal sealed class StoredSettings
{
    public const string RoughnessArray = "stored roughness";

    private readonly JsonObject root;

    public StoredSettings(Setting settings, bool isLogLaw, Grains? grains)
    {
        root = JsonObject.Create(settings.Json)!;
        foreach (string key in ModelSettings.InitialStateKeys)
        {
            root.Remove(key);
        }

        (root["tracer"] as JsonObject)?.Remove("initial");
        if (root["sediment"]?["hard_bed"] is not null)
        {
            // Its levels are part of the state; this only says that there are some.
            root["sediment"]!["hard_bed"] = -1e9;
        }

        if (
            root["sediment"] is JsonObject sediment
            && sediment["diameters"] is JsonArray { Count: var classes }
        )
        {
            // The fractions are part of the state too, but the sizes that were derived from them must stay.
            sediment["d50"] = grains!.D50;
            sediment["d90"] = grains.D90;
            sediment["substrate_fractions"] = null;
            sediment["fractions"] = new JsonArray([
                .. Enumerable.Range(0, classes).Select(_ => (JsonNode)(1.0 / classes)),
            ]);
        }

        if (root["vegetation"] is JsonObject vegetation)
        {
            vegetation["density"] = 0;
            vegetation["diameter"] = 0;
            vegetation["height"] = null;
        }

        Array.ForEach(["source", "wind_stress"], key => root[key] = root[key] is null ? null : Blank(key));
        root["friction"] = new JsonObject
        {
            ["type"] = isLogLaw ? "log-law" : "manning",
            [isLogLaw ? "ks" : "n"] = new JsonObject { ["array"] = RoughnessArray },
        };
    }

    /// <summary>Stored settings with some keys replaced, and those keys.</summary>
    public static (string Json, IReadOnlySet<string> Changed) Change(string stored, string changes)
    {
        var root = Setting.Parse(stored, "");
        var replacements = Setting.Parse(changes, "");
        root.AllowKeys(ModelSettings.Keys);
        replacements.AllowKeys(ModelSettings.Keys);
        var merged = JsonObject.Create(root.Json)!;
        foreach (var property in replacements.Json.EnumerateObject())
        {
            merged[property.Name] = ToNode(property.Value);
        }

        return (
            merged.ToJsonString(),
            replacements.Json.EnumerateObject().Select(property => property.Name).ToHashSet()
        );
    }

    public void SetValue(string list, int item, string key, Setting value) =>
        root[list]![item]![key] = ToNode(value.Json);

    public void SetValue(string key, Setting value) => root[key] = ToNode(value.Json);

    /// <summary>Says that the model has the field "source" or "wind_stress", whose values are part of the state.</summary>
    public void Keep(string key) => root[key] ??= Blank(key);

    public void KeepTracer() => root["tracer"] ??= new JsonObject();

    public override string ToString() => root.ToJsonString();

    /// <summary>For a reader: what is part of the state is marked as such, and not left as the stand-in that it is here.</summary>
    public string Describe()
    {
        var shown = root.DeepClone();
        Mark(shown, "source", "wind_stress");
        Mark(shown["sediment"], "hard_bed", "fractions");
        if (shown["vegetation"] is JsonObject vegetation)
        {
            vegetation["height"] = 0;
            Mark(vegetation, "density", "diameter", "height");
        }

        return shown.ToJsonString();

        static void Mark(JsonNode? table, params string[] keys)
        {
            foreach (string key in keys.Where(key => table is JsonObject && table[key] is not null))
            {
                table![key] = new JsonObject { ["array"] = "stored" };
            }
        }
    }

    private static JsonNode? Blank(string key) => JsonNode.Parse(key == "source" ? "0" : "[0, 0]");

    private static JsonNode? ToNode(JsonElement value) => JsonNode.Parse(value.GetRawText());
}
