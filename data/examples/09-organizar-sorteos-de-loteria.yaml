# ISDF (2008), Annex B, example 9 of the French edition.
# Credit: International Council on Archives (ICA); supplied by the Archivo General de la Nación,
# Mexico. Narrative text is a model-written summary.
functions:
  - identifier: MX/AGN/00067/F01
    type: Función
    authorised_name: Organizar sorteos públicos de lotería
    parallel_names@ja: 宝くじの公開抽選会を企画する。
    other_names:
      - Jugar lotería
      - Organizar el sorteo Zodiaco
      - Organizar el sorteo Iberoamericano
    # Slip kept: a remark (summarised here) stands where a term or code belongs.
    classification: Según la organización de una entidad pública
    dates: "1767/2007"
    description: >-
      Celebrar sorteos cuyos ingresos costean, entre otros fines, la beneficencia, la obra pública y
      becas de estudio o de creación artística.
    history: >-
      Los sorteos empezaron el 13 de mayo de 1771, a cargo de la Real Lotería General de la Nueva
      España.
    legislation:
      - >-
        Plan y Reglas de la Real Lotería General de la Nueva España (Bando Real, 19 de septiembre de
        1770)
      - >-
        Ley Orgánica de la Lotería Nacional para la Asistencia Pública (decreto, 22 de noviembre de
        1984)
      - >-
        Reglamento Interior de la Lotería Nacional para la Asistencia Pública (Diario Oficial de la
        Federación, 24 de julio de 1985; modificado el 26 de diciembre de 2003)
      - Ley Federal de Juegos y Sorteos (Diario Oficial de la Federación, 31 de diciembre de 1947)
      - Reglamento de la Ley Federal de Juegos y Sorteos, 2004
    institution:
      - MX9AGN
    rules:
      - >-
        ISDF – Norma internacional para las funciones, versión en inglés, primera edición, Consejo
        Internacional de Archivos, noviembre 2008
    status: Validado
    level_of_detail: Registro completo
    maintenance_dates:
      # Slip kept: day and month are swapped.
      - "Creación: 2007-20-02"
    # Slip kept: the ISO 639-2 code for Spanish is spa.
    language: esp
    sources:
      - Guía General del Archivo General de la Nación, 1982
      - Lotería Nacional, www.loterianacional.gob.mx/loterianacional/historia.html
    maintenance_notes: >-
      Redacción: Archivo General de la Nación, México.
    relationships:
      - relation: Asociativa
        target_name: Recaudación de recursos
        target_type: Función
        description: >-
          Lo ingresado se destina a obra pública. La Lotería estuvo suprimida de 1915 a 1920.
        dates:
          - "1771-1915"
          - "1920-2007"
      - relation: Asociativa
        target_name: Editar e imprimir billetes de lotería
        target_type: Función
        description: >-
          Todo sorteo requiere una tirada fija de billetes. La Lotería estuvo suprimida de 1915 a
          1920.
        dates:
          - "1771-1915"
          - "1920-2007"
      - relation: related resource
        target_name: Secretaría de Hacienda y Crédito Público
        target_type: Corporate body
        description: >-
          Vínculo de tipo jerárquico.
        dates: "1770/2007"
      - relation: related resource
        target_name: Secretaría de Gobernación. Dirección general adjunta de juegos y sorteos
        target_type: Corporate body
        description: >-
          Vínculo de tipo asociativo.
        dates: "1947/2007"
      - relation: related resource
        target_identifier: MX9TESOFE
        target_name: Tesorería de la Federación
        target_type: Corporate body
        description: >-
          Recibe hasta hoy el producto de cada sorteo.
        # Slip kept: a sentence with no year (summarised here) stands for the dates.
        dates: Desde que se creó la Tesorería
      - relation: documented by
        target_identifier: MX9AGN67
        target_name: Billetes de lotería
        description: >-
          Hay una emisión distinta por sorteo.
        # Slip kept: a sentence (summarised here) with no end, although the function ends in 2007.
        dates: Desde 1771
