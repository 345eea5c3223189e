using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using Cche2d.Formats.Tables;
using Tomlyn;
using Tomlyn.Parsing;
using Tomlyn.Syntax;

namespace Cche2d.Formats;

/// <summary>A TOML file as JSON, with the line of each value.</summary>
internal sealed partial class TomlFile
{
    /// <summary>The parser and the JSON both recurse, and must not run out of stack.</summary>
    private const int MostDepth = 24;

    /// <summary>Stands in for a lost letter, which the parser would refuse even in a comment.</summary>
    private const char Placeholder = '\uFFFC';

    private readonly TextFile file;
    private readonly Dictionary<string, int> lines = [];

    public TomlFile(string path)
    {
        file = new TextFile(path);
        try
        {
            var document = Parse();
            AddAll(Root, path: "", document.KeyValues);
            foreach (var table in document.Tables)
            {
                AddTable(table);
            }
        }
        catch (Exception error) when (IsSyntaxError(error))
        {
            bool isTooDeep = error.Message.Contains(
                nameof(TomlSerializerOptions.MaxDepth),
                StringComparison.Ordinal
            );
            throw file.Error(
                isTooDeep
                    ? $"its lists or tables are nested more than {MostDepth} deep"
                    : $"not valid TOML. {error.Message.TrimEnd('.')}"
            );
        }
    }

    public JsonObject Root { get; } = [];

    /// <summary>
    /// The same error, with the file and the line of its setting, or of the nearest table round that.
    /// </summary>
    public InputException Locate(InputException error)
    {
        string path = error.Setting ?? "";
        while (path.Length > 0 && !lines.ContainsKey(path))
        {
            path = path[..Math.Max(path.LastIndexOfAny(['.', '[']), 0)];
        }

        string place = lines.TryGetValue(path, out int line) ? file.Place(line) : file.Path;
        return new InputException($"{place}: {error.Message}");
    }

    private static bool IsSyntaxError(Exception error) =>
        error
            is TomlException
                or InvalidOperationException
                or ArgumentException
                or FormatException
                or OverflowException;

    private static string Join(string path, string key) => path.Length == 0 ? key : $"{path}.{key}";

    private string Text(BareKeyOrStringValueSyntax? key) =>
        key is BareKeySyntax bare ? bare.Key!.Text! : Unquote((StringValueSyntax)key!);

    private string Unquote(StringValueSyntax text) =>
        file.Intact(text.Value!.Replace(Placeholder, TextFile.LostLetter));

    [GeneratedRegex(@"""[^""]*\\[^""]")]
    private static partial Regex BackslashInQuotes();

    private DocumentSyntax Parse()
    {
        string text = string.Join('\n', file.Lines).Replace(TextFile.LostLetter, Placeholder) + '\n';
        var options = new TomlSerializerOptions { MaxDepth = MostDepth };
        var document = SyntaxParser.Parse(text, options, file.Path, validate: true);
        var fault = document.Diagnostics.FirstOrDefault(entry => entry.Kind == DiagnosticMessageKind.Error);
        if (fault is not null)
        {
            int line = Math.Clamp(fault.Span.Start.Line, 0, file.Count - 1);
            string cause = BackslashInQuotes().IsMatch(file[line])
                ? Files.BackslashAdvice
                : fault.Message.TrimEnd('.');
            throw file.Error(line, $"not valid TOML. {cause}");
        }

        return document;
    }

    /// <summary>Follows all but the last part of a dotted key.</summary>
    private (JsonObject Owner, string Path, string Key) Enter(JsonObject owner, string path, KeySyntax key)
    {
        string[] parts = [Text(key.Key), .. key.DotKeys.Select(item => Text(item.Key))];
        int line = key.Span.Start.Line;
        if (parts.Length >= MostDepth)
        {
            throw file.Error(line, "the key has too many parts");
        }

        foreach (string part in parts[..^1])
        {
            path = Join(path, part);
            lines.TryAdd(path, line);
            owner[part] ??= new JsonObject();
            var next = owner[part];
            if (next is JsonArray { Count: > 0 } list)
            {
                next = list[^1];
                path = $"{path}[{list.Count - 1}]";
            }

            owner = next as JsonObject ?? throw file.Error(line, $"{path} is not a table");
        }

        lines.TryAdd(Join(path, parts[^1]), line);
        return (owner, Join(path, parts[^1]), parts[^1]);
    }

    private void AddTable(TableSyntaxBase table)
    {
        var (owner, path, key) = Enter(Root, path: "", table.Name!);
        if (table is TableArraySyntax)
        {
            owner[key] ??= new JsonArray();
            var list = owner[key]!.AsArray();
            path = $"{path}[{list.Count}]";
            lines[path] = table.Name!.Span.Start.Line;
            list.Add((JsonNode)new JsonObject());
            AddAll(list[^1]!.AsObject(), path, table.Items);
        }
        else
        {
            owner[key] ??= new JsonObject();
            AddAll(owner[key]!.AsObject(), path, table.Items);
        }
    }

    private JsonObject AddAll(JsonObject table, string path, IEnumerable<KeyValueSyntax> entries)
    {
        foreach (var entry in entries)
        {
            var (owner, inner, key) = Enter(table, path, entry.Key!);
            owner.Add(key, Convert(entry.Value!, inner));
        }

        return table;
    }

    private JsonNode Convert(ValueSyntax value, string path)
    {
        lines.TryAdd(path, value.Span.Start.Line);
        return value switch
        {
            BooleanValueSyntax flag => flag.Value,
            IntegerValueSyntax whole => whole.Value,
            FloatValueSyntax number => double.IsFinite(number.Value) ? number.Value : number.Token!.Text!,
            StringValueSyntax text => Unquote(text),
            DateTimeValueSyntax date => date.Token!.Text!,
            ArraySyntax list => new JsonArray([
                .. list.Items.Select((item, n) => Convert(item.Value!, $"{path}[{n}]")),
            ]),
            _ => AddAll([], path, ((InlineTableSyntax)value).Items.Select(item => item.KeyValue!)),
        };
    }
}
