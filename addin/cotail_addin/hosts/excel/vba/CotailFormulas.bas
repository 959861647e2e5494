Attribute VB_Name = "CotailFormulas"
' Reads the text of a formula. Entering one again may make Excel follow its links without asking.
Option Explicit
Option Private Module

Private Const QUOTE As String = """"
Private Const REACHING_OUT As String = " CALL( EVALUATE( HYPERLINK( IMAGE( INDIRECT( REGISTER.ID( RTD( STOCKHISTORY( WEBSERVICE( "
Private Const DEEPEST_NAME As Long = 8

' It calls one of the names, and reaches nothing outside the workbook.
Public Function IsPlainlyOurs(ByVal text As String, ByRef names As Variant, ByVal sheet As Object, ByVal links As Collection) As Boolean
    Dim capitals As String, functionName As Variant, word As Variant
    capitals = UCase$(text)
    For Each functionName In names
        If InStr(capitals, functionName & "(") > 0 Then
            For Each word In Words(Unqualified(text, links))
                ' Claims, spelled so, is more likely the workbook's own.
                If IIf(functionName = "CLAIMS", word, UCase$(word)) = functionName & "(" Then
                    IsPlainlyOurs = StaysInside(Unqualified(text, links), sheet, 0)
                    Exit Function
                End If
            Next word
        End If
    Next functionName
End Function

' Without the prefixes under which Excel and Calc save our functions.
Public Function Unqualified(ByVal text As String, ByVal links As Collection) As String
    Dim parts As Variant, link As Variant, i As Long
    parts = Split(text, QUOTE)
    For i = 0 To UBound(parts) Step 2 ' the odd parts are the formula's own text
        parts(i) = Replace(parts(i), "_xludf.", "", 1, -1, vbTextCompare)
        parts(i) = Replace(parts(i), "ORG.COTAIL.ADDIN.", "", 1, -1, vbTextCompare)
        For Each link In links
            parts(i) = Replace(parts(i), "'" & Replace(link, "'", "''") & "'!", "", 1, -1, vbTextCompare)
        Next link
    Next i
    Unqualified = Join(parts, QUOTE)
End Function

Public Function Holds(ByVal items As Object, ByVal key As String) As Boolean
    On Error Resume Next
    Holds = Not items.Item(key) Is Nothing
End Function

Private Function StaysInside(ByVal text As String, ByVal sheet As Object, ByVal depth As Long) As Boolean
    Dim word As Variant, scope As Variant, owner As String, key As String
    If depth > DEEPEST_NAME Then Exit Function
    For Each word In Words(text)
        If InStr(REACHING_OUT, " " & UCase$(word) & " ") > 0 Then Exit Function
        If InStr(word, "!") > 0 Then
            owner = Left$(word, InStrRev(word, "!") - 1)
            If owner Like "'*'" Then owner = Replace(Mid$(owner, 2, Len(owner) - 2), "''", "'")
            If Not Holds(sheet.Parent.Worksheets, owner) Then Exit Function
        End If
        key = IIf(word Like "*(", Left$(word, Len(word) - 1), word)
        For Each scope In Array(sheet, sheet.Parent)
            If Holds(scope.Names, key) Then
                If Not StaysInside(scope.Names.Item(key).RefersTo, sheet, depth + 1) Then Exit Function
            End If
        Next scope
    Next word
    StaysInside = True
End Function

' Its references, names and functions, each whole. A function keeps its opening bracket.
Private Function Words(ByVal text As String) As Collection
    Dim found As New Collection, word As String, letter As String, closer As String, i As Long
    For i = 1 To Len(text) + 1
        letter = Mid$(text & " ", i, 1)
        If Len(closer) > 0 Then
            If closer <> QUOTE Then word = word & letter
            If letter = closer Then closer = ""
        ElseIf InStr(" +-*/^&=<>,;:@%{}()" & vbLf, letter) > 0 Then
            If Len(word) > 0 Then found.Add word & IIf(letter = "(", "(", "")
            word = ""
        Else
            If letter <> QUOTE Then word = word & letter
            If InStr("'[" & QUOTE, letter) > 0 Then closer = IIf(letter = "[", "]", letter)
        End If
    Next i
    ' A quote left open may hide anything, so it stands as a reference to no sheet.
    If Len(closer) > 0 Then found.Add "!"
    Set Words = found
End Function
