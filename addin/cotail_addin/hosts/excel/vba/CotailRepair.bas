Attribute VB_Name = "CotailRepair"
' Binds a workbook's calls to this add-in. Excel saves a call with the path of the sender's
' add-in, and another program saves a bare name: either can give #NAME? here.
Option Explicit
Option Private Module

Private Const EXCEL_LINKS As Long = 1
Private Const FORMULA_CELLS As Long = -4123
Private Const ANY_RESULT As Long = 23
Private Const ERROR_RESULT As Long = 16
Private Const MANUAL_CALCULATION As Long = -4135
Private Const CANCEL_KEY_DISABLED As Long = 0
' Every workbook that Cotail writes defines one of these.
Private Const OUR_NAMES As String = "count_size fires tail_k"
Private lastRepaired As String, entered As Long

' For cotail doctor. -1 unless that workbook was the last to be repaired.
Public Function EnteredOnOpening(ByVal bookName As String) As Long
    EnteredOnOpening = IIf(bookName = lastRepaired, entered, -1)
End Function

' False if Excel refused part of the way. Nothing is switched off unless there is work to do.
Public Function Repaired(ByVal book As Object) As Boolean
    Dim wasSaved As Boolean, hadEvents As Boolean, hadAlerts As Boolean
    Dim calculation As Long, cancelKey As Long
    cancelKey = Application.EnableCancelKey
    On Error GoTo Finish
    Application.EnableCancelKey = CANCEL_KEY_DISABLED
    entered = 0
    If IsUnbound(book) Then
        wasSaved = book.Saved
        hadEvents = Application.EnableEvents
        hadAlerts = Application.DisplayAlerts
        calculation = Application.Calculation
        On Error Resume Next ' so that each setting is restored, whatever fails before it
        Application.EnableEvents = False
        Application.DisplayAlerts = False
        Application.Calculation = MANUAL_CALCULATION
        Repaired = Bound(book)
        Application.Calculation = calculation
        Application.DisplayAlerts = hadAlerts
        Application.EnableEvents = hadEvents
        If wasSaved Then book.Saved = True
    Else
        Repaired = True
    End If
    If Repaired Then lastRepaired = book.Name
Finish:
    Application.EnableCancelKey = cancelKey
End Function

' Reads no formula, unless a cell shows #NAME?.
Private Function IsUnbound(ByVal book As Object) As Boolean
    Dim link As Variant, ourName As Variant
    If book.IsAddin Then Exit Function
    For Each link In CotailLinks(book)
        If IsForeign(link) Then IsUnbound = True
    Next link
    For Each ourName In Split(OUR_NAMES)
        If Holds(book.Names, ourName) Then IsUnbound = IsUnbound Or CotailLinks(book).Count = 0
    Next ourName
    If Not IsUnbound Then IsUnbound = OurCells(book, ERROR_RESULT).Count > 0
End Function

Private Function Bound(ByVal book As Object) As Boolean
    Dim link As Variant, cell As Object, links As Collection
    For Each link In CotailLinks(book)
        If IsForeign(link) Then Relink book, link
    Next link
    If IsUnbound(book) Then
        Set links = CotailLinks(book)
        For Each cell In OurCells(book, ANY_RESULT)
            EnterAgain cell, links
        Next cell
    End If
    Bound = True
End Function

Private Function CotailLinks(ByVal book As Object) As Collection
    Dim sources As Variant, link As Variant, found As New Collection
    Set CotailLinks = found
    sources = book.LinkSources(EXCEL_LINKS)
    If Not IsArray(sources) Then Exit Function
    For Each link In sources
        If LCase$("\" & link) Like "*[\/]cotail.xlam" Then found.Add link
    Next link
End Function

Private Function IsForeign(ByVal link As String) As Boolean
    IsForeign = StrComp(link, ThisWorkbook.FullName, vbTextCompare) <> 0
End Function

' If a sheet is protected or Excel refuses, the link's calls are entered again one by one.
Private Sub Relink(ByVal book As Object, ByVal link As String)
    Dim sheet As Object
    For Each sheet In book.Worksheets
        If sheet.ProtectContents Then Exit Sub
    Next sheet
    On Error Resume Next
    book.ChangeLink link, ThisWorkbook.FullName, EXCEL_LINKS
End Sub

Private Function OurCells(ByVal book As Object, ByVal results As Long) As Collection
    Dim found As New Collection, sheet As Object, area As Variant, links As Collection
    Dim formulas As Variant, names As Variant, text As String, i As Long, j As Long
    Set OurCells = found
    Set links = CotailLinks(book)
    ' A workbook may well have a Claims of its own, so that name never starts a repair.
    names = Split(FunctionNames())
    If results = ERROR_RESULT Then names = Split(Replace(FunctionNames(), " CLAIMS ", " "))
    For Each sheet In book.Worksheets
        For Each area In FormulaAreas(sheet, results)
            formulas = area.Formula
            For i = 1 To area.Rows.Count
                For j = 1 To area.Columns.Count
                    If IsArray(formulas) Then text = formulas(i, j) Else text = formulas
                    If IsPlainlyOurs(text, names, sheet, links) Then found.Add area.Cells(i, j)
                Next j
            Next i
        Next area
    Next sheet
End Function

Private Function FormulaAreas(ByVal sheet As Object, ByVal results As Long) As Object
    Set FormulaAreas = New Collection
    If sheet.ProtectContents Then Exit Function
    If results = ERROR_RESULT Then
        If CStr(sheet.Evaluate("COUNTIF(" & sheet.UsedRange.Address & ",#NAME?)")) = "0" Then Exit Function
    End If
    On Error Resume Next ' finding no cell is an error
    Set FormulaAreas = sheet.Cells.SpecialCells(FORMULA_CELLS, results).Areas
End Function

' A formula that Excel refuses, such as an array formula past 255 characters, stays as it was.
Private Sub EnterAgain(ByVal cell As Object, ByVal links As Collection)
    On Error GoTo Refused
    If cell.HasArray Then
        If cell.Address <> cell.CurrentArray.Cells(1, 1).Address Then Exit Sub
        cell.CurrentArray.FormulaArray = Unqualified(cell.FormulaArray, links)
    ElseIf HasFormula2(cell) Then
        cell.Formula2 = Unqualified(cell.Formula2, links)
    Else
        cell.Formula = Unqualified(cell.Formula, links)
    End If
    entered = entered + 1
Refused:
End Sub

' Excel 2016 and 2019 do not.
Private Function HasFormula2(ByVal cell As Object) As Boolean
    On Error Resume Next
    HasFormula2 = Len(cell.Formula2) > 0
End Function
